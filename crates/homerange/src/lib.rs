//! Estimate animal home ranges from tracking fixes and rank the estimates.
