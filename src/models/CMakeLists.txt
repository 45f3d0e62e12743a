# `make paper` compiles only the first of these, and so neither the atmosphere nor src/fields.
wingbeat_sources(all EXCEPT _kernels)
set(sources ${all})
list(FILTER sources INCLUDE REGEX "^(lorenz96/|shallow_water/|recording|reverse_sweep)")
list(FILTER sources EXCLUDE REGEX _entry)
add_library(wingbeat_paper_models STATIC ${sources})
wingbeat_unity(wingbeat_paper_models)
wingbeat_add_kernels(wingbeat_paper_models)
target_link_libraries(wingbeat_paper_models PUBLIC wingbeat)

list(REMOVE_ITEM all ${sources})
add_library(wingbeat_models STATIC ${all})
wingbeat_unity(wingbeat_models)
target_link_libraries(wingbeat_models PUBLIC wingbeat_paper_models wingbeat_fields)
