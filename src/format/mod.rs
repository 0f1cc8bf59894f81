//! The bytes of a `.halt` file.
