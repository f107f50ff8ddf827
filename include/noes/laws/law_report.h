#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace noes
{
  /// What the law checker found.
  struct LawReport
  {
    struct Check
    {
      std::string property;
      double defect = 0.; ///< the largest over all states; it has no unit
      double tolerance = 0.;
      std::vector<double> state = {}; ///< the conserved variables with that defect

      bool passed() const { return defect <= tolerance; }
    };

    std::vector<Check> checks;
    unsigned int n_states = 0;

    /// The terms that were added to the law, and the functions of terms.h that the result has.
    std::vector<std::string> composed_with = {}, terms = {};

    bool passed() const;
  };

  /// The terms, and one line for each property.
  std::ostream &operator<<(std::ostream &out, const LawReport &report);
} // namespace noes
