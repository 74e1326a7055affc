/**
 * The vector operations of a native kernel, at the processor's width. Each rounds as its WebAssembly twin does. They
 * are written in assembly because the intrinsics' headers take longer to read than a kernel takes to compile, and the
 * built-in functions behind them differ between GCC and Clang.
 */
export const vectorPrelude = String.raw`
#ifdef __FAST_MATH__
#error "-ffast-math would change the results"
#endif
#if defined __AVX512F__ && defined __AVX512DQ__
#define LANES 8
#elif defined __AVX2__
#define LANES 4
#else
#define LANES 2
#endif
#define INLINE static inline __attribute__((always_inline))
typedef double Vector __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef unsigned long long Bits __attribute__((vector_size(8 * LANES)));
static const double laneNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
#define AT(pointer) (*(Vector *)(pointer))
INLINE Vector splat(double x) { return x - (Vector){0}; }
INLINE Vector absolute(Vector a) { return (Vector)((Bits)a & ~0ull >> 1); }

#if LANES == 8
typedef unsigned char Mask;
INLINE Mask above(Vector a, Vector b) { Mask m; __asm__("vcmpgt_oqpd %2, %1, %0" : "=Yk"(m) : "v"(a), "v"(b)); return m; }
INLINE Mask atLeast(Vector a, Vector b) { Mask m; __asm__("vcmpge_oqpd %2, %1, %0" : "=Yk"(m) : "v"(a), "v"(b)); return m; }
INLINE Vector choose(Mask m, Vector a, Vector b) { Vector r; __asm__("vblendmpd %2, %3, %0%{%1%}" : "=v"(r) : "Yk"(m), "v"(a), "v"(b)); return r; }
INLINE Vector keep(Mask m, Vector a) { Vector r; __asm__("vmovapd %2, %0%{%1%}%{z%}" : "=v"(r) : "Yk"(m), "v"(a)); return r; }
INLINE int any(Mask m) { return m != 0; }
INLINE int all(Mask m) { return m == 255; }
INLINE void storeSome(double *to, Mask m, Vector a) { __asm__("vmovupd %2, %0%{%1%}" : "+m"(AT(to)) : "Yk"(m), "v"(a)); }
#else
typedef Bits Mask;
INLINE Mask above(Vector a, Vector b) { return (Mask)(a > b); }
INLINE Mask atLeast(Vector a, Vector b) { return (Mask)(a >= b); }
INLINE Vector keep(Mask m, Vector a) { return (Vector)(m & (Bits)a); }
#endif

#if LANES == 4
INLINE Vector choose(Mask m, Vector a, Vector b) { Vector r; __asm__("vblendvpd %1, %2, %3, %0" : "=x"(r) : "x"(m), "x"(a), "x"(b)); return r; }
INLINE int any(Mask m) { return __builtin_ia32_movmskpd256((Vector)m) != 0; }
INLINE int all(Mask m) { return __builtin_ia32_movmskpd256((Vector)m) == 15; }
INLINE void storeSome(double *to, Mask m, Vector a) { __asm__("vmaskmovpd %2, %1, %0" : "+m"(AT(to)) : "x"(m), "x"(a)); }
#endif

#if LANES == 2
INLINE Vector choose(Mask m, Vector a, Vector b) { return (Vector)((m & (Bits)a) | (~m & (Bits)b)); }
INLINE int any(Mask m) { return (m[0] | m[1]) != 0; }
INLINE int all(Mask m) { return (m[0] & m[1]) != 0; }
INLINE void storeSome(double *to, Mask m, Vector a) { if (m[0]) to[0] = a[0]; if (m[1]) to[1] = a[1]; }
INLINE Vector smaller(Vector a, Vector b) { return choose(above(a, b), b, a); }
INLINE Vector larger(Vector a, Vector b) { return choose(above(b, a), b, a); }
INLINE Vector root(Vector a) { return (Vector){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
#else
INLINE Vector smaller(Vector a, Vector b) { Vector r; __asm__("vminpd %1, %2, %0" : "=v"(r) : "v"(a), "v"(b)); return r; }
INLINE Vector larger(Vector a, Vector b) { Vector r; __asm__("vmaxpd %1, %2, %0" : "=v"(r) : "v"(a), "v"(b)); return r; }
INLINE Vector root(Vector a) { Vector r; __asm__("vsqrtpd %1, %0" : "=v"(r) : "v"(a)); return r; }
#endif

#if LANES == 8
#define EACH(of) (Vector){of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)}
#elif LANES == 4
#define EACH(of) (Vector){of(0), of(1), of(2), of(3)}
#else
#define EACH(of) (Vector){of(0), of(1)}
#endif
#define TWICE(lane) a[lane / 2]
#define EVEN(lane) (2 * lane < LANES ? a : b)[2 * lane % LANES]
INLINE Vector eachTwice(const double *from) { const Vector a = AT(from); return EACH(TWICE); }
INLINE Vector everyOther(const double *from) { const Vector a = AT(from), b = AT(from + LANES); return EACH(EVEN); }

/** Lanes along a column. Those past its last cell repeat that cell. */
#define ROW(lane) (lane < last ? lane : last)
#define IN_ROW(lane) first[ROW(lane) * stride]
#define PUT(lane) IN_ROW(lane) = a[lane]
INLINE Vector rowNumbers(long last) { return EACH(ROW); }
INLINE Vector loadColumn(const double *first, long stride, long last) { return EACH(IN_ROW); }
INLINE void storeColumn(double *first, long stride, long last, Vector a) { (void)EACH(PUT); }

/** No lane is NaN. Halving keeps the chain short, which counts when there is a maximum for every tile. */
INLINE double largest(double most, Vector a) {
#if LANES == 8
  a = larger(a, (Vector){a[4], a[5], a[6], a[7], a[0], a[1], a[2], a[3]});
  a = larger(a, (Vector){a[2], a[3], a[0], a[1], a[6], a[7], a[4], a[5]});
#elif LANES == 4
  a = larger(a, (Vector){a[2], a[3], a[0], a[1]});
#endif
  const double top = a[0] < a[1] ? a[1] : a[0];
  return most < top ? top : most;
}
`;

/** The few functions of Node-API that a kernel uses, declared here so that it needs no headers. */
export const nodePrelude = `
typedef void *Env, *Handle;
typedef unsigned long Size;
int napi_get_cb_info(Env, void *, Size *, Handle *, Handle *, void **);
int napi_get_typedarray_info(Env, Handle, int *, Size *, void **, Handle *, Size *);
int napi_get_value_int32(Env, Handle, int *);
int napi_create_function(Env, const char *, Size, Handle (*)(Env, void *), void *, Handle *);
`;

/**
 * Calls a function of JavaScript's Math, since the C library's rounds differently. Kernels do so only for unusual
 * arguments, such as the logarithm of zero. Those come in long runs, so the last answer is kept.
 */
export const mathPrelude = `
int napi_open_handle_scope(Env, void **);
int napi_close_handle_scope(Env, void *);
int napi_get_global(Env, Handle *);
int napi_get_named_property(Env, Handle, const char *, Handle *);
int napi_create_double(Env, double, Handle *);
int napi_get_value_double(Env, Handle, double *);
int napi_call_function(Env, Handle, Handle, Size, const Handle *, Handle *);
typedef struct { const char *name; int known; unsigned long long a, b; double result; } MathFunction;

static __attribute__((noinline, cold)) Vector callMath(Env env, MathFunction *last, Vector a, Vector b) {
  Vector results = a;
  for (int lane = 0; lane < LANES; lane++) {
    if (!last->known || last->a != ((Bits)a)[lane] || last->b != ((Bits)b)[lane]) {
      void *scope = 0;
      Handle global = 0, math = 0, function = 0, arguments[2] = {0}, result = 0;
      *last = (MathFunction){last->name, 1, ((Bits)a)[lane], ((Bits)b)[lane], __builtin_nan("")};
      napi_open_handle_scope(env, &scope);
      napi_get_global(env, &global);
      napi_get_named_property(env, global, "Math", &math);
      napi_get_named_property(env, math, last->name, &function);
      napi_create_double(env, a[lane], &arguments[0]);
      napi_create_double(env, b[lane], &arguments[1]);
      napi_call_function(env, math, function, 2, arguments, &result);
      napi_get_value_double(env, result, &last->result);
      napi_close_handle_scope(env, scope);
    }
    results[lane] = last->result;
  }
  return results;
}
`;
