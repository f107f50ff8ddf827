// A channel with a smooth bump, from the workshops on high-order CFD methods.
// gmsh -2 bump.geo

n = 240;
For i In {0 : n}
  x = -1.5 + 3 * i / n;
  Point(1 + i) = {x, 0.0625 * Exp(-25 * x^2), 0};
EndFor
Point(1001) = {1.5, 0.8, 0}; Point(1002) = {-1.5, 0.8, 0};
Spline(1) = {1 : n + 1}; Line(2) = {n + 1, 1001}; Line(3) = {1001, 1002}; Line(4) = {1002, 1};
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};

Transfinite Curve{1, 3} = 33 Using Bump 3;
Transfinite Curve{2, -4} = 9 Using Progression 1.2;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 3;

Physical Curve("walls") = {1, 3};
Physical Curve("outlet") = {2};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
