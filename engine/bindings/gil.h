// Let other Python threads run while the engine works.
#pragma once

namespace seqdiv {

// Releases the GIL for as long as it lives. Unlike nanobind's own class, it is safe in a daemon thread.
class WithoutGil {
public:
    WithoutGil();
    WithoutGil(const WithoutGil&) = delete;
    WithoutGil& operator=(const WithoutGil&) = delete;
    ~WithoutGil();

private:
    void* thread_state_;
};

}  // namespace seqdiv
