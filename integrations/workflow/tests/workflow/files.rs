//! Diagrams as tools save them, their limits, and the log.

use devs_workflow::{Diagram, Scenario, Workflow, limits};

use crate::notation::{bpmn, definitions};
use crate::support::{assert_has, folder, load};

fn tasks(bytes: &[u8]) -> Vec<String> {
    let workflow = Workflow::new(Diagram::parse("test.bpmn", bytes).unwrap(), Scenario::default());
    workflow.unwrap().tasks().map(String::from).collect()
}

fn named(name: &str) -> String {
    definitions(&format!("<process><task id='a' name='{name}'/></process>"))
}

#[test]
fn any_prefix_is_read_and_a_vendor_is_skipped() {
    let xml = "<b:definitions xmlns:b='http://www.omg.org/spec/BPMN/20100524/MODEL' xmlns:v='urn:vendor' xmlns:own='urn:own'>
        <b:import location='missing.bpmn'/>
        <b:process id='p'><b:extensionElements><b:task id='x'/></b:extensionElements><v:task id='y'/>
        <b:dataObject id='d'/><b:textAnnotation id='n'/>
        <b:task v:name='Wrong' id='a' name='First&#10;step'/><b:callActivity id='b' name='Second' calledElement='own:q'/>
        <b:sequenceFlow sourceRef='a' targetRef='b'/></b:process><b:process id='empty'/>
        <b:process id='q'><b:task id='c' name='R&amp;D'/></b:process></b:definitions>";
    assert_eq!(tasks(xml.as_bytes()), ["First step", "R&D"]);
    assert_eq!(load(xml, "cases = 1").unwrap().run().finish().unwrap().cycle.unwrap().mean, 120.0);
}

#[test]
fn any_encoding_is_read() {
    let declared = |encoding: &str, name| {
        format!("<?xml version='1.0' encoding='{encoding}'?>{}", named(name))
    };
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", declared("UTF-16", "Prüfen 検査"));
        let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
        for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()] {
            assert_eq!(tasks(&bytes), ["Prüfen 検査"]);
        }
    }
    for (label, name) in [
        ("ISO-8859-1", "Prüfen"),
        ("windows-1251", "Проверка"),
        ("Shift_JIS", "検査"),
        ("ISO-2022-JP", "検査"),
    ] {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        assert_eq!(tasks(&encoding.encode(&declared(label, name)).0), [name]);
    }
}

#[test]
fn no_entity_is_expanded_or_fetched() {
    let file = folder("entities").join("text");
    std::fs::write(&file, "<task id='fetched'/>").unwrap();
    let doctype = format!(
        "<!DOCTYPE definitions [<!ENTITY a 'text'><!ENTITY b '&a;&a;'><!ENTITY file SYSTEM 'file://{}'>]>",
        file.display()
    );
    let xml = doctype + &definitions("<process>&file;<task id='a' name='&b;'/></process>");
    assert_eq!(tasks(xml.as_bytes()), ["&b;"]);
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    let refusal = |xml: &str| load(xml, "").unwrap_err();
    assert_has(refusal(""), "it has no XML");
    assert_has(refusal("<html/>"), "its root is <html>");
    assert_has(
        refusal("<definitions>\r\n<process>\r\n</task>"),
        "test.bpmn:3: this is not well-formed XML",
    );
    assert_has(refusal(&definitions("<process/>")), "it has no process with a task");
    assert_has(
        refusal(&definitions("<process><task id='a'/>\n<task id='a'/></process>")),
        "(id a, line 1) has the same id",
    );
    let whole = bpmn("start > a > end");
    assert!((0..whole.len()).all(|end| load(&whole[..end], "").is_err()));
}

#[test]
fn a_loose_flow_is_left_out_with_a_warning() {
    let xml = definitions(
        "<process><task id='a'/><sequenceFlow id='f' sourceRef='a' targetRef='gone'/></process>",
    );
    assert_has(
        &load(&xml, "").unwrap().warnings()[0],
        "the sequence flow f (line 1) has a loose end",
    );
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let nested = |depth| {
        definitions(&format!(
            "<process>{}<task/>{}</process>",
            "<subProcess>".repeat(depth),
            "</subProcess>".repeat(depth)
        ))
    };
    let deepest = load(&nested(limits::NESTING - 3), "cases = 1").unwrap();
    assert_eq!(deepest.run().finish().unwrap().finished, 1);
    assert_has(load(&nested(limits::NESTING - 2), "").unwrap_err(), "nest more than 256 deep");
    let wide = definitions(&format!("<process>{}</process>", "<task/>".repeat(limits::ELEMENTS)));
    assert_has(load(&wide, "").unwrap_err(), "more than 50000 elements");
    assert_has(Diagram::parse("big", &vec![0; limits::FILE + 1]).unwrap_err(), "more than 64 MiB");
}

#[test]
fn names_stay_text_in_the_log() {
    let cells = [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("a, &quot;b&quot;", "\"a, \"\"b\"\"\""),
        ("a&#10;b", "a b"),
    ];
    for (name, cell) in cells {
        let scenario = "cases = 1\nstart = 2024-02-28T23:59:30+01:00\nresources.'+x,y' = { tasks = ['a'], count = 2 }";
        let mut log = Vec::new();
        load(&named(name), scenario).unwrap().run().log(&mut log).finish().unwrap();
        let (start, end) = ("2024-02-28 23:59:30.000000+01:00", "2024-02-29 00:00:30.000000+01:00");
        assert_eq!(
            String::from_utf8(log).unwrap(),
            format!(
                "case_id,activity,enable_time,start_time,end_time,resource\n0,{cell},{start},{start},{end},\"'+x,y_0\"\n"
            )
        );
    }
}
