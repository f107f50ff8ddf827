#include <noes/app/plugin.h>

using namespace noes;

// A gas with the pressure p = c^2 rho, in the variables (rho, rho u). The numbers are the
// dimension, the count of variables, and where the momentum starts.
template <int dim>
class Isothermal : public Law<Isothermal<dim>, dim, dim + 1, 1>
{
public:
  template <typename Number>
  using State = std::array<Number, dim + 1>;
  template <typename Number>
  using Vector = std::array<Number, dim>;

  static auto conserved_names() { return Isothermal::with_velocity({"rho"}, "rho_"); }

  void add_parameters(dealii::ParameterHandler &prm)
  {
    prm.add_parameter("Sound speed", c, "The speed of sound.", dealii::Patterns::Double(1e-100));
  }

  template <typename Number>
  std::array<State<Number>, dim> flux(const State<Number> &u) const
  {
    std::array<State<Number>, dim> f;
    for (int d = 0; d < dim; ++d)
    {
      for (int m = 0; m <= dim; ++m)
        f[d][m] = u[m] * velocity(u)[d];
      f[d][1 + d] += c * c * u[0];
    }
    return f;
  }

  template <typename Number>
  Number wave_speed(const State<Number> &u, const Vector<Number> &n) const
  {
    return abs(dot(velocity(u), n)) + c;
  }

  template <typename Number>
  Number entropy(const State<Number> &u) const
  {
    return u[0] * (0.5 * dot(velocity(u), velocity(u)) + c * c * log(u[0]));
  }

  template <typename Number>
  Vector<Number> entropy_flux(const State<Number> &u) const
  {
    Vector<Number> result = velocity(u);
    for (Number &component : result)
      component *= entropy(u) + c * c * u[0];
    return result;
  }

  template <typename Number>
  std::array<Number, 1> positive_quantities(const State<Number> &u) const
  {
    return {u[0]};
  }
  static std::vector<std::string> positive_names() { return {"the density"}; }

private:
  template <typename Number>
  static Vector<Number> velocity(const State<Number> &u)
  {
    Vector<Number> result = Isothermal::momentum_of(u);
    for (Number &component : result)
      component *= 1. / u[0];
    return result;
  }

  double c = 1.;
};

NOES_PLUGIN("isothermal", Isothermal, 1)
