//! Hulls, alpha shapes, Delaunay triangulations, clipped Voronoi cells and fast unions on geo-types.
