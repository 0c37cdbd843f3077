//! What a job says of its task and its inputs.

use super::v1::job::Task as TaskMessage;
use super::{if_given, v1};
use crate::job::{Digest, InputFacts, MOST_LISTED, Outline, Purpose, Task};

/// The operator may allow longer names, and a job must still fit in a message.
const NAME_BYTES: usize = 1024;

impl v1::Job {
    /// A job that has nothing else set.
    pub(super) fn outlined(outline: Outline, threads: Option<u32>) -> Self {
        let task = match outline.task {
            Task::Solve(settings) => TaskMessage::Options(v1::Options::new(&settings, threads)),
            Task::Verify(conditions) => TaskMessage::Conditions(conditions.into()),
        };
        let mut job = Self { task: Some(task), further_inputs: outline.further, ..Self::default() };
        for InputFacts { purpose, mut name, digest, size, url, .. } in outline.inputs {
            name.truncate(name.floor_char_boundary(NAME_BYTES));
            let digest = digest.map(|digest| digest.to_string()).unwrap_or_default();
            let input = v1::InputFacts { name, digest, size, url: url.unwrap_or_default() };
            match purpose {
                Purpose::Initial if job.initial.len() < MOST_LISTED => job.initial.push(input),
                Purpose::Target if job.target.len() < MOST_LISTED => job.target.push(input),
                Purpose::Initial | Purpose::Target => job.further_inputs += 1,
                Purpose::Tree => job.tree = Some(input),
                Purpose::Script => job.script = Some(input),
                Purpose::Annotation => job.annotation = Some(input),
            }
        }
        job
    }

    /// With the threads that were asked for. A later server's task may be one that is unknown here.
    pub(super) fn take_outline(&mut self) -> (Option<Outline>, Option<u32>) {
        let (task, threads) = match self.task.take() {
            Some(TaskMessage::Options(options)) => {
                let threads = options.most_threads();
                (options.try_into().ok().map(Task::Solve), threads)
            }
            Some(TaskMessage::Conditions(it)) => ((&it).try_into().ok().map(Task::Verify), None),
            None => (None, None),
        };
        let inputs = (self.initial.drain(..).map(|input| (Purpose::Initial, input)))
            .chain(self.target.drain(..).map(|input| (Purpose::Target, input)))
            .chain(self.script.take().map(|input| (Purpose::Script, input)))
            .chain(self.annotation.take().map(|input| (Purpose::Annotation, input)))
            .chain(self.tree.take().map(|input| (Purpose::Tree, input)));
        let inputs = inputs.map(|(purpose, v1::InputFacts { name, digest, size, url })| {
            let (digest, url) = (Digest::parse(&digest), if_given(url));
            InputFacts { purpose, name, digest, size, url, is_sequence: false }
        });
        let (inputs, further) = (inputs.collect(), self.further_inputs);
        (task.map(|task| Outline { task, inputs, further }), threads)
    }
}
