// The gas round a cone of half-angle 10 degrees, with its tip at the origin and x for its axis.
// gmsh -2 cone.geo

Point(1) = {-0.1, 0, 0}; Point(2) = {0, 0, 0}; Point(3) = {1, Tan(10 * Pi / 180), 0};
Point(4) = {1, 0.7, 0}; Point(5) = {0, 0.3, 0}; Point(6) = {-0.1, 0.3, 0};

Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6};
Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};

Transfinite Curve{1, 5} = 4;
Transfinite Curve{2, 4} = 33;
Transfinite Curve{3, 6, 7} = 21;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

Physical Curve("axis") = {1};
Physical Curve("cone") = {2};
Physical Curve("outlet") = {3};
Physical Curve("inlet") = {4, 5, 6};
Physical Surface("gas") = {1, 2};
