// NACA 0012 with a sharp trailing edge and the chord 1, in a circle of 200 chords.
// gmsh -2 naca0012.geo

n = 200;
For i In {0 : 2 * n - 1}
  x = 0.5 + 0.5 * Cos(Pi * i / n);
  y = 0.594689181 * (0.298222773 * Sqrt(x) - 0.127125232 * x - 0.357907906 * x^2
                     + 0.291984971 * x^3 - 0.105174606 * x^4);
  Point(1 + i) = {x, i == 0 ? 0 : (i < n ? y : -y), 0};
EndFor
Spline(1) = {1 : n + 1};
Spline(2) = {n + 1 : 2 * n, 1};

Point(1001) = {0.5, 0, 0}; Point(1002) = {200.5, 0, 0}; Point(1003) = {0.5, 200, 0};
Point(1004) = {-199.5, 0, 0}; Point(1005) = {0.5, -200, 0};
Circle(3) = {1002, 1001, 1003}; Circle(4) = {1003, 1001, 1004};
Circle(5) = {1004, 1001, 1005}; Circle(6) = {1005, 1001, 1002};

Curve Loop(1) = {3 : 6};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

// Sizes before each cell is split in four. They grow with the distance from the chord, faster
// beyond one chord, and with the distance from the two edges.
chord = "sqrt(max(abs(x - 0.5) - 0.5, 0)^2 + y^2)";
nose = "sqrt(x^2 + y^2)";
tail = "sqrt((x - 1)^2 + y^2)";
Field[1] = MathEval;
Field[1].F = StrCat("min(0.04 + 0.25 * ", chord, " + 0.5 * max(", chord, " - 0.7, 0), ",
                    "min(0.005 + 0.25 * ", nose, " + 0.5 * max(", nose, " - 0.2, 0), 0.012 + 0.5 * ", tail, "))");
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;
Mesh.Smoothing = 10;
Mesh.ElementOrder = 2;

Physical Curve("wing") = {1, 2};
Physical Curve("far") = {3 : 6};
Physical Surface("gas") = {1};
