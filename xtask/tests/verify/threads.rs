//! That a parallel plan uses the pool, and does without one that cannot start.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use half::f16;
use wht::{KacRotation, Ordering, Plan};

/// Whether the call has to wait while every thread of the global pool is kept busy.
fn waits_for_the_pool(call: impl FnOnce() + Send + 'static) -> bool {
    let threads = rayon::current_num_threads();
    let (gate, is_done) =
        (Arc::new(std::sync::Barrier::new(threads + 1)), Arc::new(AtomicBool::new(false)));
    let busy = Arc::clone(&gate);
    rayon::spawn_broadcast(move |_| {
        busy.wait();
        busy.wait();
    });
    gate.wait();
    let done = Arc::clone(&is_done);
    let caller = std::thread::spawn(move || {
        call();
        done.store(true, SeqCst);
    });
    std::thread::sleep(std::time::Duration::from_millis(500));
    let has_waited = !is_done.load(SeqCst);
    gate.wait();
    caller.join().unwrap();
    has_waited
}

/// Runs one test alone in a process with these variables, unless this is that process.
fn is_alone(test: &str, variables: [(&str, &str); 2]) -> bool {
    if std::env::var_os("WHT_ALONE").is_some() {
        return true;
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", test, "--test-threads=1"]).env("WHT_ALONE", "1").envs(variables);
    let output = child.output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    false
}

#[test]
fn half_floats_and_rotations_are_shared() {
    let variables = [("RAYON_NUM_THREADS", "2"), ("RUST_BACKTRACE", "0")];
    if !is_alone("threads::half_floats_and_rotations_are_shared", variables) {
        return;
    }
    let rows = || vec![f16::ONE; 1 << 18];
    for (len, parallel) in [(16, true), (1024, true), (1 << 16, true), (1024, false)] {
        let plan = Plan::builder(len).parallel(parallel).build().unwrap();
        assert_eq!(
            waits_for_the_pool(move || plan.forward(&mut rows()).unwrap()),
            parallel,
            "{len}"
        );
    }
    let rotation = KacRotation::new(256, 1).unwrap().parallel(true);
    assert!(waits_for_the_pool(move || rotation.forward(&mut rows()).unwrap()));
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_pool_that_cannot_start_is_no_panic() {
    let variables = [("RAYON_NUM_THREADS", "2"), ("RUST_MIN_STACK", "1000000000000000000")];
    if is_alone("threads::a_pool_that_cannot_start_is_no_panic", variables) {
        assert!(std::thread::Builder::new().spawn(|| ()).is_err());
        let mut row = vec![1.0_f32; 1 << 20];
        let plan = Plan::builder(row.len()).ordering(Ordering::Paley).parallel(true).build();
        plan.unwrap().forward(&mut row).unwrap();
        assert_eq!(row[..2], [1_048_576.0, 0.0]);
    }
}
