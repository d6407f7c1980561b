//! Starting a part that has run before, and so holds times of the clock that it ran on.

use core::fmt::Arguments;

use devs_runtime::{Setup, Time};

/// Refuses a start before `time`, which the part has already reached.
pub(crate) fn not_before<T: Time>(setup: &Setup<'_, T>, time: T) {
    if setup.now() < time {
        refuse(setup, format_args!("has already run until {time}"));
    }
}

/// Takes up the event at `due`, and refuses a start after it.
pub(crate) fn resume_at<T: Time>(setup: &Setup<'_, T>, due: T) {
    if due < setup.now() {
        refuse(setup, format_args!("has an event due at {due}"));
    }
    setup.wake_at(due);
}

/// Takes up the event at `due`, which was scheduled `advance` before that, and refuses a start
/// outside that span.
pub(crate) fn resume<T: Time>(setup: &Setup<'_, T>, due: T, advance: T) {
    if due < T::INFINITY && due - setup.now() > advance {
        refuse(setup, format_args!("has already run until {}", due - advance));
    }
    resume_at(setup, due);
}

#[cold]
fn refuse<T: Time>(setup: &Setup<'_, T>, problem: Arguments<'_>) {
    setup.fail(format_args!(
        "it {problem}, and cannot start at {}: \
         set `start_time` to the time at which its run stopped, or make a new part",
        setup.now()
    ));
}
