#include <noes/app/detail/read_boundary.h>

#include <gtest/gtest.h>

namespace boundary_data
{
  /// As a viscous law without an energy reads it: its states have two numbers in 1D.
  noes::NamedBoundary<1> read_wall(const std::string &more)
  {
    const auto equation = noes::make_equation<1>("navier-stokes");
    equation->prepare({});
    noes::ParameterFile file;
    file.parse("set Boundary a/Type = no slip\n" + more);
    const noes::internal::Entries entries(file, [](dealii::ParameterHandler &) {});
    return noes::internal::read_boundary<1>(entries, *equation, "a", {"rho", "u"});
  }

  TEST(boundary_data, take_no_more_room_than_a_state)
  {
    std::array<double, 3> data = {7., 7., 7.};
    read_wall("set Boundary a/Velocity = 2").state({}, 0., data.data());
    EXPECT_EQ(data, (std::array{0., 2., 7.}));
    EXPECT_THROW(read_wall("set Boundary a/Type = pressure outlet\nset Boundary a/Pressure = 1"),
                 noes::InputError);
  }
} // namespace boundary_data
