#include "loops/loops.h"

#include <array>
#include <cstdlib>
#include <string_view>

#if defined(SEQDIV_X86) && defined(_MSC_VER)
#include <intrin.h>
#elif defined(SEQDIV_X86)
#include <cpuid.h>
#endif

namespace seqdiv {
namespace {

[[maybe_unused]] std::string_view widest_allowed() noexcept {
    const char* setting = std::getenv("SEQDIV_SIMD");  // NOLINT(concurrency-mt-unsafe): once, at import
    return setting == nullptr ? "" : setting;
}

#ifdef SEQDIV_X86

struct Features {
    std::uint32_t basic = 0;      // CPUID leaf 1, ECX
    std::uint32_t extended = 0;   // CPUID leaf 7, EBX
    std::uint32_t registers = 0;  // XCR0: the registers that the operating system saves
};

constexpr std::uint32_t saves_registers = 1U << 27;
constexpr std::uint32_t fma_and_popcount = 1U << 12 | 1U << 23;
constexpr std::uint32_t avx2 = 1U << 5;
constexpr std::uint32_t avx512_f_dq_bw_vl = 1U << 16 | 1U << 17 | 1U << 30 | 1U << 31;
constexpr std::uint32_t ymm_registers = 0x6;
constexpr std::uint32_t zmm_registers = 0xe6;

bool has(std::uint32_t bits, std::uint32_t wanted) {
    return (bits & wanted) == wanted;
}

Features read_features() {
    Features features;
#ifdef _MSC_VER
    std::array<int, 4> words{};
    __cpuid(words.data(), 1);
    features.basic = words[2];
    __cpuidex(words.data(), 7, 0);
    features.extended = words[1];
    if (has(features.basic, saves_registers)) {
        features.registers = static_cast<std::uint32_t>(_xgetbv(0));
    }
#else
    std::array<unsigned, 3> unused{};
    __get_cpuid(1, unused.data(), &unused[1], &features.basic, &unused[2]);
    __get_cpuid_count(7, 0, unused.data(), &features.extended, &unused[1], &unused[2]);
    if (has(features.basic, saves_registers)) {
        __asm__ volatile("xgetbv" : "=a"(features.registers), "=d"(unused[0]) : "c"(0));
    }
#endif
    return features;
}

const Loops& choose_loops() noexcept {
    const std::string_view widest = widest_allowed();
    const Features features = read_features();
    if (widest == "portable" || !has(features.basic, fma_and_popcount) || !has(features.extended, avx2) ||
        !has(features.registers, ymm_registers)) {
        return portable_loops;
    }
    const bool wide = has(features.extended, avx512_f_dq_bw_vl) && has(features.registers, zmm_registers);
    return wide && widest != "avx2" ? avx512_loops : avx2_loops;
}

#elif defined(SEQDIV_ARM64)

const Loops& choose_loops() noexcept {
    return widest_allowed() == "portable" ? portable_loops : neon_loops;
}

#else

const Loops& choose_loops() noexcept {
    return portable_loops;
}

#endif

}  // namespace

const Loops& loops = choose_loops();

}  // namespace seqdiv
