// The front half of a cylinder of radius 1, inside an ellipse that holds its bow shock at Mach 3.
// gmsh -2 cylinder.geo

Point(1) = {0, 0, 0};
Point(2) = {0, 1, 0}; Point(3) = {-1, 0, 0};   Point(4) = {0, -1, 0};
Point(5) = {0, 4, 0}; Point(6) = {-2.2, 0, 0}; Point(7) = {0, -4, 0};

Circle(1) = {2, 1, 3};     Circle(2) = {4, 1, 3};
Ellipse(3) = {5, 1, 5, 6}; Ellipse(4) = {7, 1, 7, 6};
Line(5) = {2, 5}; Line(6) = {3, 6}; Line(7) = {4, 7};

Curve Loop(1) = {5, 3, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {6, -4, -7, 2}; Plane Surface(2) = {2};

Transfinite Curve {1:4} = 9;
Transfinite Curve {5:7} = 6;
Transfinite Surface {1, 2};
Recombine Surface {1, 2};
Mesh.ElementOrder = 2;

Physical Curve("cylinder") = {1, 2};
Physical Curve("inlet") = {3, 4};
Physical Curve("outlet") = {5, 7};
Physical Surface("gas") = {1, 2};
