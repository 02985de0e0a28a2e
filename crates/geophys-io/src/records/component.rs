//! Which of a shot's traces hold the component that is wanted.

use geophys_process::waves::Component::{self, Radial, Transverse, Vertical};

use super::found::{Kind, Trace};

/// The traces of one component.
pub(super) struct Chosen {
    /// `None` if the file does not say what they hold.
    pub(super) component: Option<Component>,
    pub(super) indices: Vec<usize>,
    pub(super) warnings: Vec<String>,
}

/// The `wanted` component, or else the vertical, or else the first that the shot has. The error is
/// the cause, if it lacks the wanted one.
pub(super) fn choose(traces: &[Trace], wanted: Option<Component>) -> Result<Chosen, String> {
    let of_kinds = |kinds: &[Kind]| -> Vec<usize> {
        (0..traces.len()).filter(|&at| kinds.contains(&traces[at].kind)).collect()
    };
    let unstated = of_kinds(&[Kind::Seismic]);
    if unstated.len() == traces.iter().filter(|trace| trace.kind.is_live()).count() {
        let doubt = wanted.filter(|&component| component != Vertical).map(|component| {
            format!("the file does not name its components; all traces were taken as {component}")
        });
        return Ok(Chosen {
            component: wanted,
            indices: unstated,
            warnings: Vec::from_iter(doubt),
        });
    }
    let horizontal = of_kinds(&[Kind::Horizontal]);
    let holding = |component: Component| {
        let (stated, guessed) = match component {
            Vertical => (vertical(traces, of_kinds(&[Kind::Motion(Vertical)]), &unstated), vec![]),
            Radial => {
                (of_kinds(&[Kind::Motion(Radial), Kind::InLine]), of_pair(traces, &horizontal, 0))
            }
            _ => (of_kinds(&[Kind::Motion(component)]), of_pair(traces, &horizontal, 1)),
        };
        let mut warnings = Vec::new();
        let indices = if stated.is_empty() { guessed.clone() } else { stated };
        if indices == guessed {
            warnings.push(format!(
                "the file does not say which way its horizontal receivers point; trace {} and its \
                like were taken as {component}, and --traces chooses others",
                indices.first()? + 1
            ));
        }
        Some(Chosen { component: Some(component), indices, warnings })
    };
    let mut held = [Vertical, Radial, Transverse].into_iter().filter_map(holding);
    let found = match wanted {
        Some(component) => holding(component),
        None => held.next(),
    };
    let mut chosen = found.ok_or_else(|| {
        let names: Vec<_> = held.filter_map(|own| Some(own.component?.to_string())).collect();
        format!(
            "there is no {} component, only {}",
            wanted.unwrap_or(Vertical),
            names.join(" and ")
        )
    })?;
    match chosen.component {
        Some(Transverse) => chosen.warnings.push(
            "the transverse component holds Love waves, which must not be inverted as Rayleigh waves"
                .to_owned(),
        ),
        Some(Radial) if wanted.is_none() => {
            chosen.warnings.push("there is no vertical component; the radial was used".to_owned());
        }
        _ => {}
    }
    Ok(chosen)
}

/// The `marked` vertical traces, and those of `unstated` direction at other places.
fn vertical(traces: &[Trace], marked: Vec<usize>, unstated: &[usize]) -> Vec<usize> {
    let is_apart = |at: &&usize| marked.iter().all(|&own| !together(&traces[own], &traces[**at]));
    let mut all: Vec<usize> = unstated.iter().filter(is_apart).chain(&marked).copied().collect();
    all.sort_unstable();
    all
}

/// The first or the second of the `horizontal` traces at each place, or all if each place has one.
fn of_pair(traces: &[Trace], horizontal: &[usize], rank: usize) -> Vec<usize> {
    let earlier = |at: usize| {
        let before = horizontal.iter().take_while(|&&other| other < at);
        before.filter(|&&other| together(&traces[other], &traces[at])).count()
    };
    let paired = horizontal.iter().any(|&at| earlier(at) > 0);
    horizontal.iter().copied().filter(|&at| !paired || earlier(at) % 2 == rank).collect()
}

/// Whether the file gives two traces one place.
fn together(a: &Trace, b: &Trace) -> bool {
    a.receiver == b.receiver && a.offset == b.offset
}
