//! Large messages and states fit the 8 MiB stack of a main thread, in a debug build too.

use devs_runtime::observe::Probe;
use devs_runtime::prelude::*;

type Frame = [u8; 512 << 10];

#[atomic(outputs(frame: Frame))]
#[derive(Clone)]
struct Camera;

impl Atomic for Camera {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn output(&self, _: &Context, out: &mut Self::Output) {
        out.frame.push([1; _]);
    }
}

#[atomic(inputs(frame: Frame))]
#[derive(Clone)]
struct Screen(usize);

impl Atomic for Screen {
    fn external(&mut self, _: &mut Context, input: &Self::Input) {
        self.0 += input.frame.iter().map(|frame| usize::from(frame[99])).sum::<usize>();
    }
}

coupled! {
    #[derive(Clone)]
    struct Studio { camera: Camera, screen: Screen }
    couplings { camera.frame -> screen.frame; }
}

coupled! {
    #[derive(Clone)]
    struct Wall { screens: Vec<Screen> }
    inputs { frame: Frame }
    couplings { self.frame -> screens[i].frame for i in 0..self.screens.len(); }
}

coupled! {
    #[derive(Clone)]
    struct Station { cameras: [Camera; 2], wall: Wall, studio: Studio }
    couplings { cameras[i].frame -> wall.frame; }
}

#[interface]
struct Closed;

#[atomic]
#[derive(Clone)]
struct Memory([u8; 1 << 20]);

impl Atomic for Memory {
    fn time_advance(&self) -> f64 {
        1.0
    }
    fn internal(&mut self, _: &mut Context) {
        self.0[0] += 1;
    }
}

coupled! { #[derive(Clone)] struct Computer { memory: Memory } }

fn on_a_main_stack(work: fn()) {
    std::thread::Builder::new().stack_size(8 << 20).spawn(work).unwrap().join().unwrap();
}

fn studio() -> Studio {
    Studio { camera: Camera, screen: Screen(0) }
}

#[test]
fn a_message() {
    on_a_main_stack(|| {
        let (mut sim, mut probe) =
            (Simulation::new(studio()).unwrap(), Probe::<Frame>::input("screen.frame"));
        sim.run_until(2.0).unwrap();
        let mut fork = sim.fork().unwrap();
        fork.observe(&mut probe).run_until(3.0).unwrap();
        assert_eq!((fork.model().screen.0, probe.values().len()), (3, 1));
    });
}

#[test]
fn several_messages_through_levels_and_collections() {
    on_a_main_stack(|| {
        let wall = Wall { screens: vec![Screen(0); 20] };
        let station = Station { cameras: [Camera, Camera], wall, studio: studio() };
        let mut sim = Simulation::new(station).unwrap();
        sim.run_until(3.0).unwrap();
        assert!(sim.model().wall.screens.iter().all(|screen| screen.0 == 6));
    });
}

#[test]
fn messages_in_a_network() {
    on_a_main_stack(|| {
        let mut net = Network::<Closed>::new();
        let (camera, screen) =
            (net.add("camera", Camera).unwrap(), net.add("screen", Screen(0)).unwrap());
        let wall = net.add("wall", Wall { screens: vec![Screen(0)] }).unwrap();
        net.couple(camera.output(|p| p.frame), screen.input(|p| p.frame)).unwrap();
        net.couple(camera.output(|p| p.frame), wall.input(|p| p.frame)).unwrap();
        let mut sim = Simulation::new(net).unwrap();
        sim.run_until(3.0).unwrap();
        assert_eq!(sim.state::<Screen>("screen").unwrap().0, 3);
        assert_eq!(sim.state::<Screen>("wall.screens[0]").unwrap().0, 3);
    });
}

#[test]
fn a_state() {
    on_a_main_stack(|| {
        let mut sim =
            Simulation::builder(Computer { memory: Memory([0; _]) }).seed(1).build().unwrap();
        sim.run_until(3.0).unwrap();
        assert_eq!(sim.model().memory.0[0], 3);
    });
}
