//! Turns the crate's features into `cfg(method = "…")` and `cfg(all_instructions)`.
//!
//! A feature can only add, so it cannot say that a build which names no method gets several.

const METHODS: [&str; 6] = ["basin", "dispersion", "magnetic", "prisms", "resistivity", "shot"];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(all_instructions)");
    let none_named = !METHODS.into_iter().any(is_enabled);
    for method in METHODS {
        println!("cargo::rustc-check-cfg=cfg(method, values({method:?}))");
        // Only its own feature can bring the dependency that `shot` needs.
        if is_enabled(method) || (none_named && method != "shot") {
            println!("cargo::rustc-cfg=method={method:?}");
        }
    }
    let has_sse2 = variable("CARGO_CFG_TARGET_ARCH") == "x86_64"
        && variable("CARGO_CFG_TARGET_FEATURE").split(',').any(|feature| feature == "sse2");
    if none_named || !has_sse2 || is_enabled("all_instructions") {
        println!("cargo::rustc-cfg=all_instructions");
    }
}

fn is_enabled(feature: &str) -> bool {
    std::env::var_os(format!("CARGO_FEATURE_{}", feature.to_uppercase())).is_some()
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}
