//! Values, memory, the collector and the two engines.
