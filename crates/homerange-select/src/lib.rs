//! Rank, tune and validate home ranges with the selection index R_p.
