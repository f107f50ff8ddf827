#pragma once

// Compiles the scheme for a law that is not built in. Compile with NOES_KERNEL_OPTIONS.

#include <noes/laws/differentiate.h>
#include <noes/scheme/detail/kernels/fused_kernels.h>
#include <noes/scheme/detail/solver_factory.h>
