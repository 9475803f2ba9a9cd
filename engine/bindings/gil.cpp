// Before 3.14, Python ends a daemon thread that asks for the GIL while the program exits. With glibc that
// unwinds the thread's stack, and unwinding through a destructor aborts the process. So such a thread is
// parked until the process ends, as later versions of Python do themselves.

// This selects glibc's cleanup handlers for C, which run before any C++ frame is unwound. Those for C++
// would crash where the module has an unwinder of its own, as it has when Zig builds it.
#undef __EXCEPTIONS

#include "bindings/gil.h"

#include <Python.h>

#ifdef __GLIBC__
#include <pthread.h>
#include <unistd.h>
#endif

namespace seqdiv {
namespace {

#ifdef __GLIBC__
void park(void* /*unused*/) {
    while (true) {
        pause();
    }
}

[[gnu::noinline]] void take_gil(PyThreadState* state) {
    pthread_cleanup_push(park, nullptr);
    PyEval_RestoreThread(state);
    pthread_cleanup_pop(0);
}
#else
void take_gil(PyThreadState* state) {
    PyEval_RestoreThread(state);
}
#endif

}  // namespace

WithoutGil::WithoutGil() : thread_state_(PyEval_SaveThread()) {}

WithoutGil::~WithoutGil() {
    take_gil(static_cast<PyThreadState*>(thread_state_));
}

}  // namespace seqdiv
