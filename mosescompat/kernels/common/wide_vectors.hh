// Wider vector instructions than a portable build may assume, chosen at run time.
#pragma once

namespace mosescompat {

#ifdef __x86_64__
namespace detail {

template <class Work>
[[gnu::target("avx2"), gnu::flatten]] auto with_avx2(Work& work) {
  return work();
}

}  // namespace detail
#endif

// Returns work(), from a second copy of its code that is compiled for AVX2 if the processor has it.
// It pays for long loops that the compiler can turn into vector instructions.
template <class Work>
auto with_wide_vectors(Work&& work) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return detail::with_avx2(work);
#endif
  return work();
}

}  // namespace mosescompat
