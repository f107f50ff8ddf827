#include <noes/app/plugin.h>

using namespace noes;

// Water in a channel. A state is the depth h, the discharge m, and one field: the bed's height b.
template <int dim>
class Channel : public Law<Channel<dim>, dim, 2, 1, 1>
{
public:
  template <typename Number>
  using State = std::array<Number, 3>;
  template <typename Number>
  using Vector = std::array<Number, 1>;
  template <typename Number>
  using Flux = std::array<State<Number>, 1>;

  static std::vector<std::string> conserved_names() { return {"h", "m"}; }
  static std::vector<std::string> field_names() { return {"Bed"}; }

  template <typename Number>
  Flux<Number> flux(const State<Number> &u) const
  {
    return {State<Number>{u[1], u[1] * u[1] / u[0], Number(0.)}};
  }

  template <typename Number>
  State<Number> nonconservative_product(const State<Number> &u, const Flux<Number> &gradient) const
  {
    return {Number(0.), g * u[0] * (gradient[0][0] + gradient[0][2]), Number(0.)};
  }

  template <typename Number>
  State<Number> in_equilibrium(const State<Number> &u, const State<Number> &at) const
  {
    return {u[0] + (u[2] - at[2]), u[1], at[2]};
  }

  template <typename Number>
  Number wave_speed(const State<Number> &u, const Vector<Number> & /*n*/) const
  {
    return abs(u[1] / u[0]) + sqrt(g * u[0]);
  }

  template <typename Number>
  Number entropy(const State<Number> &u) const
  {
    return 0.5 * u[1] * u[1] / u[0] + g * u[0] * (0.5 * u[0] + u[2]);
  }

  template <typename Number>
  Vector<Number> entropy_flux(const State<Number> &u) const
  {
    return {u[1] * (0.5 * square(u[1] / u[0]) + g * (u[0] + u[2]))};
  }

  template <typename Number>
  std::array<Number, 1> positive_quantities(const State<Number> &u) const
  {
    return {u[0]};
  }
  static std::vector<std::string> positive_names() { return {"the depth"}; }

private:
  static constexpr double g = 9.81;
};

NOES_PLUGIN("channel", Channel, 1)
