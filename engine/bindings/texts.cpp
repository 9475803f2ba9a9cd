// Items that are described by their text.
#include "bindings/bindings.h"

namespace seqdiv {

void bind_texts(nb::module_& module) {
    module.def("texts", [](nb::handle characters, nb::handle starts) {
        return hold([&](BufferRefs& buffers) {
            return text_items(buffers.span<const std::uint32_t>(characters),
                              buffers.span<const Index>(starts));
        });
    });
}

}  // namespace seqdiv
