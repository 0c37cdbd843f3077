//! The deadline that every test here has.

use std::time::Duration;

use chiasma_support::deadline::Deadline;
use chiasma_support::harness::Place;

#[test]
fn a_command_that_never_ends_is_killed() {
    let (place, _deadline) = (Place::sqlite(), Deadline::after(Duration::from_secs(2)));
    let output = place.command("serve --listen 127.0.0.1:0").output().unwrap();
    assert_eq!(output.status.code(), None);
}
