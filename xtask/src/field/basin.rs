use geophys::forward::basin::Basin;

use super::Field;
use crate::Result;

/// Bedrock is mapped about 250 m deep near 1,840 m, where one hole went 298 m.
pub fn check(field: &mut Field) -> Result {
    let mut result = field.invert("basin bern/profile.csv --contrast -300")?;
    let basin: Basin = serde_json::from_value(result["model"].take())?;
    let deepest = basin.centres().zip(basin.depths()).max_by(|a, b| a.1.total_cmp(b.1));
    let (place, &depth) = deepest.ok_or("bern has no prisms")?;
    field.expect("bern with no flags, greatest depth (m)", depth, 220.0..320.0);
    field.expect("bern with no flags, its place (m)", place, 1740.0..1940.0);
    Ok(())
}
