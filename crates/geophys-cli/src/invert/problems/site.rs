//! `geophys invert site`

use std::path::PathBuf;

use geophys::workflow::{List, Method, Range, Site};

use crate::invert::task::{Help, Problem};
use crate::records::RecordFlags;

const ABOUT: &str = "\
Each FILE is a shot record or a dispersion curve, told apart by content. Shots (SEG-2, SEG-Y, SU or
text) are fitted whole, with no picking, and repeats are stacked. A curve is a table, Dinver text,
SURF96 or gpdc. A table's roles are one of frequency, period and wavelength; velocity or slowness;
and optionally sigma, mode, wave and kind.
There are no layers or bounds to choose. Markov chains give the profile and its 90% band together.";

#[derive(clap::Args)]
#[command(next_help_heading = "Site")]
pub struct Flags {
    /// The water table's depth in m, as one number or low:high [default: an unknown]
    #[arg(long, value_name = "M|RANGE", allow_hyphen_values = true)]
    water_table: Option<Range>,
    /// A log to draw over the result, and not to fit: vs with depth, thickness, or top and bottom
    #[arg(long, value_name = "FILE")]
    borehole: Option<PathBuf>,
    /// How deep the profile's figure goes, in m [default: 30, or past what the data resolve]
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    depth: Option<f64>,
    /// The depths in m of travel-time averages of Vs [default: 10,30]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    average_to: Option<String>,
    /// Each Vs in m/s whose depth is wanted, with the period of the ground above [default: 760]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    bedrock_vs: Option<String>,
    /// The curves are of group velocities, where their files do not say
    #[arg(long, help_heading = "Data")]
    group: bool,
    #[command(flatten, next_help_heading = "Records")]
    records: RecordFlags,
}

impl Problem for Flags {
    const HELP: Help = Help {
        name: "site",
        files: &["FILE"],
        about: ABOUT,
        example: "shot1.sg2 shot2.sg2",
        needs: "",
        further: "shot*.sg2 passive.csv --water-table 2:4 --borehole log.csv",
        sigma: "in m/s, or a share of each such as 5% [default: the file's, or else 2%]",
        optimizer: "",
        sample: "Changes nothing: a site always has its intervals",
        hidden: &["region", "optimizer", "population", "target", "no-polish"],
    };
    const TAKES_MORE: bool = true;
    const REWORDED: &[(&str, &str)] = &[
        ("evaluations", "The most profiles to evaluate. The chains stop sooner once they converge"),
        ("seconds", "The longest that the chains may take"),
        ("runs", "Independent samplings, each with the whole budget and the next seed"),
    ];

    fn method(self) -> Method {
        Site::default()
            .with_water_table(self.water_table)
            .with_borehole(self.borehole)
            .with_depth(self.depth)
            .with_average_to(self.average_to.map(List::from))
            .with_bedrock_vs(self.bedrock_vs.map(List::from))
            .with_group(self.group)
            .with_spacing(self.records.spacing)
            .with_offset(self.records.offset)
            .with_source(self.records.source)
            .with_interval(self.records.interval)
            .with_window(self.records.window)
            .with_traces(self.records.traces)
            .with_component(self.records.component)
            .into()
    }
}
