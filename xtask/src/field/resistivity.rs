use super::{Field, number};
use crate::Result;

pub fn check(field: &mut Field) -> Result {
    let wenner = "resistivity myanmar/Aung_San_Feb_07_raw.csv";
    let mut reached = 0.0;
    for seed in 0..20 {
        let result = field.invert(&format!("{wenner} --layers 3 --seed {seed}"))?;
        reached += f64::from(number(&result["log_rms"]) < 0.05445);
    }
    field.expect("myanmar, seeds of 20 that reach 0.0544 in ln ρ", reached, 19.0..);

    let result = field.invert(wenner)?;
    let top = &result["model"]["layers"][0];
    field.expect_near("myanmar with no flags, top (Ω·m)", &top["resistivity_ohm_m"], 318.0, 0.01);
    field.expect_near("myanmar with no flags, top (m)", &top["thickness_m"], 8.4, 0.02);
    let count = result["warnings"].to_string().matches("layer 2 only as a conductance").count();
    field.expect("myanmar, warnings of layer 2's equivalence", count as f64, 1.0..=1.0);

    let from_readings = field.invert(&format!("{wenner} --column voltage=4"))?;
    field.expect_near("myanmar from V and I, RMS of ln ρ", &from_readings["log_rms"], 0.0544, 0.01);

    let result = field.invert("resistivity myanmar/Mawlamyine_data_locations_1.csv")?;
    let count = result["warnings"].to_string().matches("jump at 3 change").count();
    field.expect("myanmar's Schlumberger sounding, warnings of its jumps", count as f64, 1.0..=1.0);
    Ok(())
}
