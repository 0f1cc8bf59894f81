/* Keeps the code of each part of the command together.
 *
 * Linux maps a program in chunks of 64 KiB, and the compiler mixes all parts. Laid out like this,
 * a run maps only the parts that it uses, which makes it start sooner and stay a megabyte smaller.
 */
SECTIONS {
  .text.by_part : {
    *(.text.unlikely.*)
    *(.text.*rustyline* .text.*unicode_segmentation* .text.*3nix* .text.*ctrlc* .text.*halt_vm*4repl*)
    *(.text.*clap_complete* .text.*clap_mangen* .text.*4roff* .text.*clap_builder*6output* .text.*clap_builder*5error*)
    *(.text.*gimli* .text.*addr2line* .text.*miniz_oxide* .text.*rustc_demangle* .text.*backtrace_rs*)
    *(.text.*toml* .text.*serde* .text.*winnow* .text.*similar* .text.*xml* .text.*glob_* .text.*tempfile*)
    *(.text.*annotate_snippets* .text.*encoding_rs*)
    *(.text.*halt_vm*tools* .text.*halt_vm3cli4test* .text.*halt_vm3cli5debug*)
    *(.text.*dashu* .text.*halt_vm6number* .text.*halt_vm..number* .text.*4libm*)
    *(.text.*halt_vm*fast*runs*)
    *(.text.*halt_vm*fast*state*function*)
    *(.text.*halt_vm*fast*)
    *(.text.*halt_vm3asm* .text.*halt_vm..asm* .text.*lalrpop*)
    *(.text.*halt_vm6scheme* .text.*halt_vm..scheme* .text.*halt_vm7compile* .text.*halt_vm..compile*)
  }
} INSERT AFTER .text;
