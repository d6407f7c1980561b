//! The report: its text, and what a browser makes of it.

use std::io::{self, Write};
use std::path::Path;
use std::process::{self, Command};
use std::{env, fs};

use devs_workflow::{Diagram, Scenario, Workflow, report};
use serde_json::{Value, json};

const ORDER: &str = include_str!("../examples/order.bpmn");
const SCENARIO: &str = include_str!("../examples/order.toml");
const HOSTILE: &str = "\"'></title></text></svg><script>document.title=1</script><img src=x>&lt;";

fn page(file: &str, diagram: &str, scenario: &str, replications: u64) -> String {
    let diagram = Diagram::parse(file, diagram.as_bytes()).unwrap();
    let scenario = Scenario::parse("scenario.toml", scenario.as_bytes(), &diagram).unwrap();
    let workflow = Workflow::new(diagram, scenario).unwrap();
    report(&workflow, &workflow.run().replications(replications).finish().unwrap())
}

/// A file with one process, and a page for each text of shapes and edges.
fn bpmn(process: &str, pages: &[String]) -> String {
    let page = |drawn| format!("<BPMNDiagram><BPMNPlane>{drawn}</BPMNPlane></BPMNDiagram>");
    format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>\
         <process id='p'>{process}</process>{}</definitions>",
        String::from_iter(pages.iter().map(page))
    )
}

/// Shapes in a row.
fn row(ids: &[&str]) -> String {
    String::from_iter(ids.iter().zip((0..).step_by(150)).map(|(id, x)| {
        format!("<BPMNShape bpmnElement='{id}'><Bounds x='{x}' y='0' width='100' height='80'/></BPMNShape>")
    }))
}

/// The text from `start` up to `end`, without its tags and with single spaces.
fn words(page: &str, start: &str, end: &str) -> String {
    let part = &page[page.find(start).unwrap_or_else(|| panic!("there is no {start}"))..];
    let pieces = part[..part.find(end).unwrap()].split('<').filter_map(|tag| tag.split_once('>'));
    Vec::from_iter(pieces.flat_map(|(_, text)| text.split_whitespace())).join(" ")
}

/// The example, with `HOSTILE` in every name, a loose flow, a second page and a deadlock.
fn hostile_page() -> String {
    let name = HOSTILE.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let extra = format!(
        "<bpmn:sequenceFlow id=\"{name}\" sourceRef=\"Check\"/>\
         <bpmn:textAnnotation id=\"Note\"><bpmn:text>{name}</bpmn:text></bpmn:textAnnotation>\
         <bpmn:sequenceFlow id=\"Never\" sourceRef=\"Notify\" targetRef=\"Join\"/></bpmn:process>"
    );
    let second = format!(
        "<bpmndi:BPMNDiagram name=\"{name}\"><bpmndi:BPMNPlane><bpmndi:BPMNShape bpmnElement=\"Note\">\
         <dc:Bounds x=\"0\" y=\"0\" width=\"900\" height=\"80\"/></bpmndi:BPMNShape>\
         </bpmndi:BPMNPlane></bpmndi:BPMNDiagram></bpmn:definitions>"
    );
    let diagram = ORDER
        .replace(" name=\"", &format!(" name=\"{name}"))
        .replace("id=\"Join\"", &format!("id=\"Join\" name=\"{name}\""))
        .replace("</bpmn:process>", &extra)
        .replace("</bpmn:definitions>", &second);
    let scenario = format!(
        "cases = 20\narrivals.every = '1 s'\nresources.{HOSTILE:?}.tasks = ['Pack', 'Pick']"
    );
    page("<img src=x>.bpmn", &diagram, &scenario, 1)
}

#[test]
fn the_figures_are_those_of_a_queue_worked_out_by_hand() {
    // Cases come at 0, 1 and 2 min, and begin at 0, 4 and 8 min.
    let diagram = bpmn("<task id='a' name='Sign'/>", &[row(&["a"])]);
    let scenario = "cases = 3\narrivals.every = '1 min'\ntasks.Sign.duration = '4 min'\n\
                    resources.Clerk = { tasks = ['Sign'], cost_per_hour = 30 }";
    let page = page("sign.bpmn", &diagram, scenario, 1);
    assert_eq!(
        words(&page, "<p id=\"bottleneck\"", "</p>"),
        "The bottleneck is “ Sign ”. It waits 3 min on average, which makes 100 % of all waiting. \
         Its resource, Clerk , is in use for 100 % of the working hours. \
         At that load the queue may keep growing, and more cases would wait longer."
    );
    assert_eq!(
        words(&page, "<dl", "</dl>"),
        "Cycle time of a case 7 min Waiting time of a case 3 min Cost of a case 2.00 \
         Longest cycle time 10 min Cases finished 3 of 3"
    );
    assert_eq!(words(&page, "<tr><th>Sign", "</tr>"), "Sign Clerk 3 3 min 4 min 2.00");
    assert_eq!(words(&page, "<tr><th>Clerk", "</tr>"), "Clerk 1 100 % 6.00");
    assert_eq!(
        words(&page, "<p class=\"legend wait", "</p>"),
        "Mean wait for somebody, from 0 s 30 s 60 s 90 s 2 min never done"
    );
}

#[test]
fn replications_give_intervals_and_the_counts_of_one_run() {
    let scenario = "cases = 10\nbranches.'In stock?' = { yes = 1 }";
    let page = page("order.bpmn", ORDER, scenario, 4);
    assert!(words(&page, "<dl", "</dl>").starts_with("Cycle time of a case 4 min ± 0 s"));
    let counts = page.match_indices("<g class=\"badge count");
    assert_eq!(Vec::from_iter(counts.map(|(at, _)| words(&page[at..], "<g", "</g>"))), ["0", "10"]);
}

#[test]
fn a_file_without_a_layout_says_so_and_has_its_tables() {
    let page = page("bare.bpmn", &bpmn("<task id='a' name='Sign'/>", &[]), "cases = 2", 1);
    assert!(page.contains("The file has no layout") && !page.contains("<svg"));
    assert!(page.contains("There is no bottleneck"));
    assert_eq!(words(&page, "<tr><th>Sign", "</tr>"), "Sign 2 0 s 60 s 0.00");
    assert_eq!(
        words(&page, "<section id=\"assumptions", "</section>"),
        "Assumed a case each hour 60 s for each task no limit of staff"
    );
}

#[test]
fn a_closed_sub_process_shows_the_bottleneck_within_it() {
    let process = "<subProcess id='s' name='Outer'><task id='a' name='Inner'/></subProcess>";
    let scenario = "cases = 3\narrivals.every = '0 s'\nresources.Clerk.tasks = ['Inner']";
    let closed = page("closed.bpmn", &bpmn(process, &[row(&["s"]), row(&["a"])]), scenario, 1);
    let pictures = closed.match_indices("<svg").map(|(at, _)| &closed[at..]);
    assert_eq!(
        Vec::from_iter(pictures.map(|svg| words(svg, "<text", "</svg>"))),
        ["Outer 60 s 100 % Bottleneck", "Inner 60 s 100 % Bottleneck"]
    );
    let open = page("open.bpmn", &bpmn(process, &[row(&["s", "a"])]), scenario, 1);
    assert_eq!(open.matches(">Bottleneck<").count(), 1);
}

#[test]
fn a_deadlock_is_marked_where_its_tokens_are() {
    let process = "<exclusiveGateway id='x'/><parallelGateway id='j' name='Both'/>\
                   <sequenceFlow id='f' sourceRef='x' targetRef='j'/>\
                   <sequenceFlow id='g' sourceRef='x' targetRef='j'/>";
    let page = page("stuck.bpmn", &bpmn(process, &[row(&["x", "j"])]), "cases = 5", 1);
    assert_eq!(page.matches("ring stuck").count(), 1);
    assert!(page.contains("<rect class=\"ring stuck\" x=\"145.0\""));
    assert!(page.contains("No case has finished"));
    let listed = words(&page, "<section id=\"stuck", "</section>");
    assert!(listed.contains("5 cases") && listed.contains("Both"), "{listed}");
}

#[test]
fn a_degenerate_layout_gives_finite_numbers() {
    let process = "<task id='a' name='A long name'/><dataStoreReference id='d'/><endEvent id='e'/>\
                   <sequenceFlow id='f' name='F' sourceRef='a' targetRef='e'/>";
    let edge =
        "<BPMNEdge bpmnElement='f'><waypoint x='1' y='1'/><waypoint x='1' y='1'/></BPMNEdge>";
    let flat = row(&["a", "d", "e"]).replace("'100'", "'0'").replace("'80'", "'-5'");
    let page = page("flat.bpmn", &bpmn(process, &[flat + edge, row(&["p"])]), "cases = 1", 1);
    assert_eq!(page.matches("<svg").count(), 2);
    assert!(!page.contains("NaN") && !page.contains("inf"));
}

#[test]
fn names_stay_text() {
    let page = hostile_page();
    assert!(page.contains("content=\"default-src 'none';"));
    assert!(!page.contains("<script") && !page.contains("<img") && !page.contains("\"'>"));
    for place in ["bottleneck", "diagram", "stuck", "tasks", "resources", "warnings", "assumptions"]
    {
        let end = if place == "bottleneck" { "</p>" } else { "</section>" };
        let text = words(&page, &format!(" id=\"{place}\""), end);
        assert!(text.contains("&lt;script&gt;"), "{place}: {text}");
    }
}

/// Runs the body of a function on a page in Chromium, and gives what it returns.
/// Without Chromium it gives `None`, unless the variable `CI` is set.
fn in_chromium(page: &str, script: &str) -> Option<Value> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("workflow-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    // The script stands before the page's policy, which would not let it run.
    let driver = format!(
        "<head><script>addEventListener('load', () => {{
             const all = selector => [...document.querySelectorAll(selector)];
             document.body.textContent = 'RESULT' + JSON.stringify((() => {{ {script} }})());
         }});</script>"
    );
    let file = folder.join("page.html");
    fs::write(&file, page.replacen("<head>", &driver, 1)).unwrap();
    let output = Command::new("chromium")
        // The sandbox cannot start in a container, and the page is our own.
        .args(["--headless", "--no-sandbox", "--disable-gpu", "--window-size=1400,900"])
        .args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"])
        .arg(format!("--user-data-dir={}", folder.join("profile").display()))
        .arg("--dump-dom")
        .arg(file)
        .output();
    // A process of the browser may still be leaving its profile.
    let _ = fs::remove_dir_all(&folder);
    let output = match output {
        Err(error) if error.kind() == io::ErrorKind::NotFound && env::var_os("CI").is_none() => {
            // Unlike `eprintln!`, this is not captured.
            io::stderr().write_all(b"skipped: chromium is not installed\n").unwrap();
            return None;
        }
        output => output.expect("chromium should start"),
    };
    let dom = String::from_utf8_lossy(&output.stdout);
    let Some((_, rest)) = dom.split_once(">RESULT") else {
        panic!("the page gave no result: {}", String::from_utf8_lossy(&output.stderr));
    };
    Some(serde_json::from_str(rest.split('<').next().unwrap()).unwrap())
}

#[test]
fn chromium_shows_the_bottleneck_in_both_colourings_and_names_as_text() {
    let script = "
        const box = node => node.getBoundingClientRect();
        const holds = (outer, inner) => outer.left <= inner.left && inner.right <= outer.right
            && outer.top <= inner.top && inner.bottom <= outer.bottom;
        const name = task => task.querySelector('title').textContent.split('\\n')[0];
        const look = () => {
            const legends = all('.legend').filter(legend => box(legend).width > 0);
            const darkest = getComputedStyle(legends[0].children[4]).backgroundColor;
            const is_dark = task => getComputedStyle(task.querySelector('rect')).fill == darkest;
            return {
                legends: legends.map(legend => legend.className),
                darkest: all('.task').filter(is_dark).map(name),
                figures: all('.badge.wait, .badge.use').filter(one => box(one).width > 0).length,
            };
        };
        const waiting = look();
        all('label')[1].click();
        const part = (task, tag) => box(task.querySelector(tag));
        return {
            waiting,
            use: look(),
            ringed: all('.task').filter(task => holds(box(all('.ring')[0]), box(task))).map(name),
            overflowing: all('.task').filter(task => !holds(part(task, 'rect'), part(task, 'text'))).map(name),
            clipped: all('svg *').filter(one => box(one).width > 0 && !holds(box(all('svg')[0]), box(one))).length,
            arrows: all('path.tip').length,
            scrolls: [false, true].map(is_full => {
                document.body.style.width = '700px';
                all('#full')[0].checked = is_full;
                return all('figure')[0].scrollWidth > all('figure')[0].clientWidth;
            }),
        };";
    let Some(seen) = in_chromium(&page("order.bpmn", ORDER, SCENARIO, 2), script) else { return };
    let expected = json!({
        "waiting": { "legends": ["legend wait"], "darkest": ["Pack parcel"], "figures": 8 },
        "use": { "legends": ["legend use"], "darkest": ["Pack parcel"], "figures": 7 },
        "ringed": ["Pack parcel"],
        "overflowing": [],
        "clipped": 0,
        "arrows": 15,
        "scrolls": [false, true],
    });
    assert_eq!(seen, expected);

    let script = "
        const added = document.createElement('script');
        added.textContent = 'window.hasRun = true';
        const foreign = all('body script, img').length;
        document.body.append(added);
        const codes = node => [...node.textContent].map(letter => letter.codePointAt(0));
        return [foreign, 'hasRun' in window, all('svg').length, codes(all('#resources tbody th')[0])];";
    let codes = Vec::from_iter(HOSTILE.chars().map(u32::from));
    assert_eq!(in_chromium(&hostile_page(), script), Some(json!([0, false, 2, codes])));
}
