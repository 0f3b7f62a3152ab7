//! The homerange command: estimate and rank animal home ranges from tracking files.
