// The upper half of a wedge of half-angle 15 degrees, with its tip at the origin.
// gmsh -2 wedge.geo

Point(1) = {-0.2, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {1, Tan(15 * Pi / 180), 0};
Point(4) = {1, 0.8, 0};
Point(5) = {-0.2, 0.8, 0};

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

// Unstructured, and quadrilaterals only.
Mesh.MeshSizeMin = 0.1;
Mesh.MeshSizeMax = 0.1;
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;
Mesh.Smoothing = 10;

Physical Curve("symmetry") = {1};
Physical Curve("wedge") = {2};
Physical Curve("outlet") = {3};
Physical Curve("inlet") = {4, 5};
Physical Surface("gas") = {1};
