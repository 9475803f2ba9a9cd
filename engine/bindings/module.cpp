#include "bindings/bindings.h"

NB_MODULE(_engine, module) {
    nanobind::set_leak_warnings(false);  // callers may hold items until the interpreter exits
    module.attr("vector_code") = seqdiv::loops.name;
    seqdiv::bind_items(module);
    seqdiv::bind_texts(module);
    seqdiv::bind_request(module);
    seqdiv::bind_rules(module);
    seqdiv::bind_learned(module);
    seqdiv::bind_calls(module);
    seqdiv::bind_nested_lists(module);
}
