#include <noes/scheme/detail/layout/field.h>

#include <sys/mman.h>

#include <algorithm>
#include <memory>

namespace noes::internal
{
  void Field::reinit(const std::size_t n_batches, const std::size_t n_per_batch)
  {
    stride = n_per_batch;
    allocate_zeros(storage, n_batches * stride);
  }

  void allocate_zeros(dealii::AlignedVector<Lanes> &storage, const std::size_t n)
  {
    storage.clear();
    storage.resize_fast(n);

#ifdef MADV_HUGEPAGE
    // A batch fills half a small page, so a sweep would miss the TLB all the time. This is only
    // advice, and its failure does no harm.
    constexpr std::size_t huge_page = 1U << 21U;
    void *start = storage.data();
    std::size_t size = storage.size() * sizeof(Lanes);
    if (std::align(huge_page, huge_page, start, size) != nullptr)
      madvise(start, size / huge_page * huge_page, MADV_HUGEPAGE);
#endif
    // Pages are only given on first use. Take them now, so that too little memory shows at once.
    std::fill(storage.begin(), storage.end(), Lanes(0.));
  }
} // namespace noes::internal
