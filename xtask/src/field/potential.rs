use super::Field;
use crate::Result;

pub fn check(field: &mut Field) -> Result {
    for (data, body, rms, depth) in [
        ("osborne/line_5677.csv", "dike", 253.1, 184.0),
        ("osborne/line_5677.csv", "cylinder", 85.25, 386.0),
        ("osborne/line_5677.csv", "sphere-total", 80.71, 503.0),
        ("ubc-lab/Lab1_monday_TA.csv --unweighted", "sphere-total", 2.71, 2.49),
    ] {
        let result = field.invert(&format!("magnetic {data} --body {body}"))?;
        field.expect_near(&format!("{data}, {body}, RMS (nT)"), &result["rms"], rms, 1e-3);
        field.expect_near(
            &format!("{data}, {body}, depth (m)"),
            &result["model"]["depth_m"],
            depth,
            5e-3,
        );
    }
    for (degree, (l1, l2)) in
        (1..).zip([(18.603506, 26.0869), (17.145308, 23.5275), (15.795930, 21.4911)])
    {
        for (flags, known, tolerance) in [
            ("--norm l1", l1, 1e-6),
            ("--norm l1 --optimizer pso --no-polish", l1, 1e-4),
            ("--norm l2", l2, 3e-6),
            ("--norm l2 --optimizer pso --no-polish", l2, 3e-6),
        ] {
            let result = field.invert(&format!(
                "trend bushveld/bushveld_bouguer.csv --degree {degree} {flags}"
            ))?;
            field.expect_near(
                &format!("bushveld, degree {degree}, {flags}"),
                &result["cost"],
                known,
                tolerance,
            );
        }
    }
    Ok(())
}
