//! A federate whose process ends as soon as it has resigned.

use std::process::{Command, Stdio};

use devs_hla::{Federation, Mapping};

use crate::models::Talker;
use crate::support::{Rti, Running};

/// Where the RTI is. It is set only for the sender, which is this test in another process.
const SENDER: &str = "DEVS_HLA_TEST_SENDER";
const NAME: &str = "processes::nothing_is_lost_when_the_sender_exits_at_once";

#[test]
#[ignore = "needs an RTI"]
fn nothing_is_lost_when_the_sender_exits_at_once() {
    let messages = || (0..200u32).map(|number| vec![number; 100]);
    let mapping = || {
        Mapping::<Talker<Vec<u32>>>::new()
            .send("Last", 1.0, |out| &out.say)
            .receive("Last", |input, numbers| input.hear.push(numbers))
    };
    if let Ok(address) = std::env::var(SENDER) {
        let federation = Federation::new(&address, "Test").start_with(["ear"]);
        let script = Talker::saying(messages().map(|numbers| (0.0, numbers)));
        let mut sender = federation.join("sender", mapping(), script).unwrap();
        sender.run_until(0.0).unwrap();
        sender.resign();
        std::process::exit(0);
    }
    let rti = Rti::start();
    for _ in 0..50 {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--ignored", "--exact", NAME]).env(SENDER, &rti.address);
        let sender = Running(command.stdout(Stdio::piped()).spawn().unwrap());
        let federation = rti.federation().start_with(["sender"]);
        let mut ear = federation.join("ear", mapping(), Talker::saying([])).unwrap();
        ear.run_until(2.0).unwrap();
        sender.finish();
        let heard = ear.resign().into_model().heard;
        assert_eq!(heard.len(), 200);
        assert!(heard.into_iter().eq(messages().map(|numbers| (1.0, numbers))));
    }
}
