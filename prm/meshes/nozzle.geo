// A slender nozzle round the x axis. Its area is 1 + 2.2 (x - 1.5)^2 times that of the throat.
// gmsh -2 nozzle.geo

n = 240;
For i In {0 : n}
  x = 3 * i / n;
  Point(1 + i) = {x, 0.05 * Sqrt(1 + 2.2 * (x - 1.5)^2), 0};
EndFor
Point(1001) = {3, 0, 0}; Point(1002) = {0, 0, 0};
Spline(1) = {1 : n + 1}; Line(2) = {n + 1, 1001}; Line(3) = {1001, 1002}; Line(4) = {1002, 1};
Curve Loop(1) = {1 : 4};
Plane Surface(1) = {1};

Transfinite Curve{1, 3} = 101;
Transfinite Curve{2, 4} = 3;
Transfinite Surface{1};
Recombine Surface{1};
Mesh.ElementOrder = 2;

Physical Curve("wall") = {1};
Physical Curve("outlet") = {2};
Physical Curve("axis") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
