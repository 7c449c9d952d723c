"""The targets. Each has one file here, with its vectors and its way to run a kernel."""

# Best first. A CPU has a target if its compiler defines the `macros`, and `flags` enable it.
TARGETS: dict[str, dict[str, str | list[str]]] = {
    "avx512": {
        "file": "avx512.c",
        "macros": ["__AVX512F__", "__AVX512VL__"],
        "flags": ["-mavx512f", "-mavx512vl", "-mfma"],
    },
    "avx2": {"file": "avx2.c", "macros": ["__AVX2__", "__FMA__"], "flags": ["-mavx2", "-mfma"]},
    "neon": {"file": "neon.c", "macros": ["__ARM_NEON", "__aarch64__"], "flags": []},
    "portable": {"file": "portable.c", "macros": [], "flags": []},
    "cuda": {"file": "cuda.cu"},
}
