//! The `halt` command: arguments and message rendering, nothing else.
