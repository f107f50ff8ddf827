// NACA 0012 in a C-shaped grid of 40 chords, whose thin cells hold a laminar boundary layer.
// gmsh -2 naca0012-layer.geo

n = 100;
For i In {0 : 2 * n - 1}
  x = 0.5 + 0.5 * Cos(Pi * i / n);
  y = 0.594689181 * (0.298222773 * Sqrt(x) - 0.127125232 * x - 0.357907906 * x^2
                     + 0.291984971 * x^3 - 0.105174606 * x^4);
  Point(1 + i) = {x, i == 0 ? 0 : (i < n ? y : -y), 0};
EndFor

// Each side is cut at a tenth of the chord, into a nose and a flank.
cut = 80;
Spline(1) = {n + 1 : cut + 1 : -1};    Spline(2) = {cut + 1 : 1 : -1};
Spline(3) = {n + 1 : 2 * n + 1 - cut}; Spline(4) = {2 * n + 1 - cut : 2 * n, 1};

far = 40;
Point(300) = {1, 0, 0}; Point(301) = {1 - far, 0, 0}; Point(302) = {far, 0, 0};
Line(5) = {n + 1, 301};
Line(6) = {1, 302};
For side In {0 : 1}
  s = 1 - 2 * side; p = 310 + 10 * side; c = 10 + 10 * side;
  Point(p) = {1 - far * Sin(0.3), s * far * Cos(0.3), 0};
  Point(p + 1) = {1, s * far, 0};
  Point(p + 2) = {far, s * far, 0};
  Circle(c) = {301, 300, p}; Circle(c + 1) = {p, 300, p + 1}; Line(c + 2) = {p + 1, p + 2};
  Line(c + 3) = {n + 1 - s * (n - cut), p}; Line(c + 4) = {1, p + 1}; Line(c + 5) = {302, p + 2};
  Curve Loop(c) = {1 + 2 * side, c + 3, -c, -5};
  Curve Loop(c + 1) = {2 + 2 * side, c + 4, -(c + 1), -(c + 3)};
  Curve Loop(c + 2) = {6, c + 5, -(c + 2), -(c + 4)};
  For block In {c : c + 2}
    Plane Surface(block) = {block};
  EndFor
EndFor

Transfinite Curve{1, 3} = 10 Using Progression 1.2;
Transfinite Curve{10, 20} = 10;
Transfinite Curve{2, 4} = 19 Using Bump 0.4;
Transfinite Curve{11, 21} = 19;
Transfinite Curve{6} = 21 Using Progression 1.36;
Transfinite Curve{12, 22} = 21 Using Progression 1.2;
Transfinite Curve{5} = 25 Using Progression 1.48;
Transfinite Curve{13, 23} = 25 Using Progression 1.44;
Transfinite Curve{14, 24} = 25 Using Progression 1.4;
Transfinite Curve{15, 25} = 25 Using Progression 1.15;
Transfinite Surface{:};
Recombine Surface{:};
Mesh.ElementOrder = 2;

Physical Curve("wing") = {1 : 4};
Physical Curve("far") = {10 : 12, 15, 20 : 22, 25};
Physical Surface("gas") = Surface{:};
