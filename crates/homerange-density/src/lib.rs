//! Home ranges from utilization densities: KDE, MKDE, Brownian bridges, AKDE and overlap.
