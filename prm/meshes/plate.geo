// The gas over a flat plate from x = 0 to 1, with cells that shrink towards it and its leading edge.
// gmsh -2 plate.geo

Point(1) = {-0.5, 0, 0}; Point(2) = {0, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0, 1, 0}; Point(6) = {-0.5, 1, 0};
Line(1) = {2, 1}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {5, 4}; Line(5) = {5, 6};
Line(6) = {1, 6}; Line(7) = {2, 5};
Curve Loop(1) = {-1, 7, 5, -6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, -4, -7}; Plane Surface(2) = {2};

Transfinite Curve{1, 5} = 9 Using Progression 1.7;
Transfinite Curve{2, 4} = 17 Using Progression 1.27;
Transfinite Curve{3, 6, 7} = 15 Using Progression 1.5;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

Physical Curve("ahead") = {1};
Physical Curve("plate") = {2};
Physical Curve("outlet") = {3};
Physical Curve("far") = {4, 5, 6};
Physical Surface("gas") = {1, 2};
