//! Generates the assembler's parser, orders the command's code, and says whether tail calls can be relied on.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "std")]
    generate_parser();

    order_the_commands_code();

    // Rust does not promise tail calls. LLVM makes them when it optimises for these processors.
    println!("cargo::rustc-check-cfg=cfg(tail_calls)");
    let is = |name: &str, values: &[&str]| env::var(name).is_ok_and(|value| values.contains(&value.as_str()));
    let instrumented = env::var("CARGO_ENCODED_RUSTFLAGS")
        .is_ok_and(|flags| ["sanitizer", "instrument", "profile-generate"].iter().any(|f| flags.contains(f)));
    if is("OPT_LEVEL", &["2", "3"])
        && is("CARGO_CFG_TARGET_ARCH", &["x86_64", "aarch64"])
        && env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_none()
        && !instrumented
    {
        println!("cargo::rustc-cfg=tail_calls");
    }
}

#[cfg(feature = "std")]
fn generate_parser() {
    println!("cargo::rerun-if-changed=grammar");
    lalrpop::Configuration::new()
        .set_in_dir("grammar")
        .set_out_dir(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"))
        .process()
        .expect("the grammar has no conflicts");
}

/// The script suits GNU ld and lld, so it is left out if another linker may have been chosen.
fn order_the_commands_code() {
    let variable = |name: &str| env::var(name).unwrap_or_default();
    let has_usual_linker =
        variable("RUSTC_LINKER").is_empty() && !variable("CARGO_ENCODED_RUSTFLAGS").contains("link");
    let is_wanted = cfg!(feature = "cli") && variable("PROFILE") == "release";
    if is_wanted && has_usual_linker && variable("CARGO_CFG_TARGET_OS") == "linux" {
        println!("cargo::rerun-if-changed=src/cli/layout.ld");
        println!("cargo::rustc-link-arg-bins=-T{}/src/cli/layout.ld", variable("CARGO_MANIFEST_DIR"));
    }
}
