//! Two MPI ranks on this machine, joined by shared memory and loopback alone.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::batch::{BATCH, assert_completed, model, stamps, survey};
use crate::{Desk, signal, wait_until};

/// Each rank writes its process's id into a file named after it.
fn mpirun(desk: &Desk, arguments: &str) -> Command {
    let mut command = Command::new("mpirun");
    command.args(["--allow-run-as-root", "--oversubscribe", "--host", "localhost:2", "-n", "2"]);
    command.args([
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]);
    command.args(["sh", "-c", "echo $$ > rank$OMPI_COMM_WORLD_RANK; exec \"$0\" \"$@\""]);
    command.arg(env!("CARGO_BIN_EXE_geophys")).args(arguments.split(' ')).args(["--threads", "1"]);
    command.current_dir(desk.path("")).stdin(Stdio::null());
    command
}

#[track_caller]
fn json(desk: &Desk, arguments: &str) -> Value {
    let output = mpirun(desk, &format!("{arguments} --json")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn two_ranks_give_the_models_of_one_process() {
    let desk = survey(8);
    desk.run(&format!("{BATCH} --out whole"));
    json(&desk, &format!("{BATCH} --out out"));
    assert_completed(&desk, &[None; 8]);
    for seed in [0, 1] {
        let runs =
            format!("invert dispersion sites/0.csv --evaluations 4000 --runs 6 --seed {seed}");
        assert_eq!(json(&desk, &runs), desk.json(&runs));
    }
}

#[test]
fn after_either_rank_dies_a_second_run_completes_the_batch() {
    let desk = survey(60);
    desk.run(&format!("{BATCH} --out whole"));
    for rank in ["rank0", "rank1"] {
        let mut command = mpirun(&desk, &format!("{BATCH} --out out"));
        let mut launcher = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| desk.path("out/5/result.json").exists());
        signal(desk.read(rank).trim().parse().unwrap(), "KILL");
        assert!(!launcher.wait().unwrap().success());
        let before = stamps(&desk, "out", 60);
        json(&desk, &format!("{BATCH} --out out"));
        assert_completed(&desk, &before);
        assert_ne!(model(&desk, "out/0"), model(&desk, "out/1"));
        fs::remove_dir_all(desk.path("out")).unwrap();
    }
}
