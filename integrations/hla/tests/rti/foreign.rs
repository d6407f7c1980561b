//! Federations with a C++ federate that knows nothing of this crate.

use std::thread;

use devs_hla::{Mapping, ObjectClass};
use devs_models::polynomial::Polynomial;

use crate::models::Talker;
use crate::partners;
use crate::support::{Rti, cpp};
use crate::together::sequential;

#[test]
#[ignore = "needs an RTI"]
fn the_supply_chain_with_a_cpp_factory_gives_the_sequential_result() {
    // So little stock that the shop's sales depend on every delivery of the factory.
    let (rti, stock, days) = (Rti::start(), 3, 360.0);
    let factory = rti.launch(&rti.compile("factory"), &cpp("factory.xml"), "factory", days);
    let federation = &rti.federation().start_with(["shop", "depot", "factory", "tracker"]);
    let (store, reports) = thread::scope(|scope| {
        scope.spawn(|| partners::depot(federation, stock, days).unwrap());
        let tracker = scope.spawn(|| partners::tracker(federation, days).unwrap());
        (partners::shop(federation, stock, days).unwrap(), tracker.join().unwrap())
    });
    factory.finish();

    let (expected, mut expected_reports) = sequential(stock, days);
    assert_eq!((store.stock, store.owed), (expected.stock, expected.owed));
    // This factory has no tag reader.
    expected_reports.iter_mut().for_each(|(_, [made, ..])| *made = 0);
    assert_eq!(reports, expected_reports);
}

#[derive(Clone, Debug, PartialEq)]
struct Sample {
    valid: bool,
    readings: Vec<f64>,
    count: i16,
    note: String,
    curve: Polynomial<2>,
}
devs_hla::record!(Sample { valid: bool, readings: Vec<f64>, count: i16, note: String, curve: Polynomial<2> });

#[test]
#[ignore = "needs an RTI"]
fn the_rtis_own_encoders_read_and_write_our_attributes() {
    let sample = |valid, readings: &[f64], count, note: &str, curve| Sample {
        valid,
        readings: readings.into(),
        count,
        note: note.into(),
        curve: Polynomial::new(curve),
    };
    let probe = ObjectClass::new("Probe").attribute::<Sample>("sample");
    let mapping = Mapping::<Talker<Sample>>::new()
        .update(&probe, "ours", "sample", 0.5, |out| &out.say)
        .reflect(&probe, "sample", |input, _, sample| input.hear.push(sample));
    let rti = Rti::start();
    let module = rti.module(&mapping.fom_module().unwrap());
    let doubler = rti.launch(&rti.compile("doubler"), &module, "doubler", 10.0);

    let script = [
        (1.0, sample(true, &[1.5, -2.0], -7, "Größe", [3.0, -0.25])),
        (1.0, sample(false, &[], 300, "", [0.0, 1.0])),
    ];
    let federation = rti.federation().start_with(["doubler"]).modules([module]);
    let mut member = federation.join("ours", mapping, Talker::saying(script)).unwrap();
    member.run_until(5.0).unwrap();
    let expected = [
        (2.5, sample(false, &[3.0, -4.0], -14, "Größe!", [6.0, -0.5])),
        (3.5, sample(true, &[], 600, "!", [0.0, 2.0])),
    ];
    assert_eq!(member.resign().model().heard, expected);
    doubler.finish();
}
