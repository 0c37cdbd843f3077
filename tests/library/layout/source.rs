//! The modules of a crate, with the paths that each names.
//!
//! It reads tokens, not syntax, so that it sees into macros too. Test code is left out.

use std::collections::BTreeMap;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

/// From the crate's root, such as `["store", "query", "Row"]`.
pub type Path = Vec<String>;

#[derive(Default)]
pub struct Module {
    /// Each path, with the name that a `use` gives it here, if one does.
    uses: Vec<(String, Path)>,
}

#[derive(Default)]
pub struct Crate {
    pub modules: BTreeMap<Path, Module>,
}

impl Crate {
    /// `open` gives the text of a file, such as `store/query.rs`.
    pub fn read(open: &dyn Fn(&str) -> String) -> Self {
        let mut code = Self::default();
        let mut unread = vec![Path::new()];
        while let Some(path) = unread.pop() {
            let file = if path.is_empty() { "lib".into() } else { path.join("/") } + ".rs";
            let tokens = without_tests(open(&file).parse().expect(&file));
            let children = declared_modules(&tokens);
            let mut module = Module::default();
            collect_paths(&tokens, &path, &children, &mut module.uses);
            unread.extend(children.into_iter().map(|child| [&path[..], &[child]].concat()));
            code.modules.insert(path, module);
        }
        code
    }

    /// Each module but the root, with each module that defines something that it names.
    pub fn imports(&self) -> impl Iterator<Item = (Path, Path)> {
        let all = self.modules.iter().flat_map(|(from, module)| {
            module.uses.iter().map(|(_, path)| (from.clone(), self.home(path)))
        });
        all.filter(|(from, to)| !from.is_empty() && !to.is_empty())
    }

    /// The module that defines an item, found through any re-exports.
    fn home(&self, path: &[String]) -> Path {
        let is_module = |&length: &usize| self.modules.contains_key(&path[..length]);
        let (module, rest) = path.split_at((0..=path.len()).rfind(is_module).unwrap_or(0));
        let leads_on = |(name, to): &&(String, Path)| {
            rest.first() == Some(name) && !to.starts_with(&path[..=module.len()])
        };
        match self.modules[module].uses.iter().find(leads_on) {
            Some((_, to)) => self.home(&[to, &rest[1..]].concat()),
            None => module.to_vec(),
        }
    }
}

enum Token {
    /// A name, a keyword, a literal or one sign.
    Word(String),
    Group(Delimiter, Vec<Token>),
}

impl Token {
    fn word(&self) -> &str {
        match self {
            Self::Word(word) => word,
            Self::Group(..) => "",
        }
    }
}

fn without_tests(stream: TokenStream) -> Vec<Token> {
    let is_test = |group: &Group| {
        let text = group.to_string().replace(' ', "");
        text == "[cfg(test)]" || text.starts_with("[cfg(all(test,")
    };
    let ends_item = |tree: TokenTree| match tree {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        other => other.to_string() == ";",
    };
    let (mut trees, mut tokens) = (stream.into_iter(), Vec::new());
    while let Some(tree) = trees.next() {
        match tree {
            TokenTree::Group(group) if is_test(&group) => _ = trees.any(ends_item),
            TokenTree::Group(group) => {
                tokens.push(Token::Group(group.delimiter(), without_tests(group.stream())));
            }
            other => tokens.push(Token::Word(other.to_string())),
        }
    }
    tokens
}

fn declared_modules(tokens: &[Token]) -> Vec<String> {
    let lines = tokens.array_windows().filter(|[a, _, c]| a.word() == "mod" && c.word() == ";");
    lines.map(|[_, name, _]| name.word().into()).collect()
}

/// Finds every path that starts in one of our crates, in a `use` or anywhere else.
fn collect_paths(
    tokens: &[Token],
    here: &[String],
    children: &[String],
    found: &mut Vec<(String, Path)>,
) {
    let is_ours = |word: &String| {
        ["chiasma_core", "crate", "super", "self"].contains(&&**word) || children.contains(word)
    };
    for (at, token) in tokens.iter().enumerate() {
        let is_first = at < 2 || !is_separator(&tokens[at - 2..]);
        match token {
            Token::Group(_, inside) if is_first => collect_paths(inside, here, children, found),
            Token::Word(word) if is_first && is_ours(word) && is_separator(&tokens[at + 1..]) => {
                let known = found.len();
                expand(&tokens[at..], here.to_vec(), found);
                if at == 0 || tokens[at - 1].word() != "use" {
                    found[known..].iter_mut().for_each(|(name, _)| name.clear());
                }
            }
            _ => {}
        }
    }
}

fn is_separator(tokens: &[Token]) -> bool {
    matches!(tokens, [a, b, ..] if a.word() == ":" && b.word() == ":")
}

/// Follows `tokens` on from `path`, into each branch of a `{…}`.
fn expand(tokens: &[Token], mut path: Path, found: &mut Vec<(String, Path)>) {
    let Some((first, rest)) = tokens.split_first() else { return };
    match (first, first.word()) {
        (Token::Group(Delimiter::Brace, inside), _) => {
            let branches = inside.split(|token| token.word() == ",");
            return branches.for_each(|branch| expand(branch, path.clone(), found));
        }
        (_, "chiasma_core" | "crate") => path.clear(),
        (_, "super") => _ = path.pop(),
        (_, "self") => {}
        (_, word) => path.push(word.into()),
    }
    match rest {
        _ if is_separator(rest) => expand(&rest[2..], path, found),
        [keyword, name, ..] if keyword.word() == "as" => found.push((name.word().into(), path)),
        _ => found.push((path.last().cloned().unwrap_or_default(), path)),
    }
}
