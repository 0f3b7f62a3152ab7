//! Read animal tracking files and write home ranges for GIS, with coordinate systems.
