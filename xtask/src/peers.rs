//! Each comparison is a script in `benches/peers`, which runs both sides and prints their table.

use std::process::Command;

use crate::Result;
use crate::shell::{binary, build_release, cargo, root, run, target};

struct Comparison {
    /// Of the script, and of the criterion benchmark if it has one.
    name: &'static str,
    /// The peers, on PyPI.
    packages: &'static [&'static str],
    /// Our binaries, whose paths the script takes.
    binaries: &'static [&'static str],
    /// Whether the script reads criterion's results, whose folder is then its last argument.
    criterion: bool,
}

const OLD_NUMPY: &str = "numpy<2";

const ALL: &[Comparison] = &[
    Comparison {
        name: "dispersion",
        packages: &["disba", "pysurf96"],
        binaries: &["dispersion_cases", "geophys"],
        criterion: true,
    },
    Comparison {
        name: "prisms",
        packages: &["harmonica"],
        binaries: &["geophys"],
        criterion: false,
    },
    Comparison {
        name: "meshes",
        packages: &["simpeg>=0.25", "choclo"],
        binaries: &["meshes"],
        criterion: false,
    },
    Comparison {
        name: "inversion",
        packages: &[OLD_NUMPY, "evodcinv"],
        binaries: &["geophys"],
        criterion: false,
    },
    Comparison {
        name: "optimizers",
        packages: &["pygmo", "cma"],
        binaries: &["optimizers"],
        criterion: false,
    },
    Comparison {
        name: "bbob",
        packages: &["coco-experiment", "pygmo", "cma", "scipy"],
        binaries: &["bbob"],
        criterion: false,
    },
    Comparison {
        name: "fronts",
        packages: &["pygmo", "pymoo"],
        binaries: &["fronts"],
        criterion: false,
    },
];

pub fn compare(names: &[&str]) -> Result {
    let comparisons = crate::chosen(ALL, |comparison| comparison.name, names)?;
    build_release()?;
    for comparison in comparisons {
        // The peers disagree on the version of NumPy.
        let old = comparison.packages.contains(&OLD_NUMPY);
        let environment = target().join(if old { "peers-numpy1" } else { "peers" });
        let python = environment.join("bin/python");
        if !python.exists() {
            run(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
        }
        run(Command::new(&python)
            .args(["-m", "pip", "install", "--quiet"])
            .args(comparison.packages))?;
        let mut script = Command::new(&python);
        script.arg(root().join(format!("benches/peers/{}.py", comparison.name)));
        script.args(comparison.binaries.iter().map(|name| binary("release", name)));
        if comparison.criterion {
            cargo(&[
                "bench",
                "-p",
                "geophys-benches",
                "--bench",
                comparison.name,
                "--",
                "--quiet",
            ])?;
            script.arg(target().join("criterion"));
        }
        println!("\n## {}\n", comparison.name);
        run(script.envs(
            ["NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"]
                .map(|name| (name, "1")),
        ))?;
    }
    Ok(())
}
