//! Home ranges from local hulls: LoCoH, T-LoCoH, characteristic hull and single linkage.
