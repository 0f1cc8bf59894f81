//! Generates the assembler's parser, and tells the fast engine whether it may rely on tail calls.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "std")]
    generate_parser();

    // Linux maps a program in chunks of 64 KiB. With each module's code in one place, a run maps far fewer of them.
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-bins=-Wl,--sort-section=name");
    }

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
