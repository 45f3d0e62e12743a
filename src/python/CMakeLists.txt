set(package ${PROJECT_BINARY_DIR}/python/wingbeat)

wingbeat_sources(sources)
pybind11_add_module(wingbeat_python NO_EXTRAS ${sources})
set_target_properties(wingbeat_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
wingbeat_unity(wingbeat_python)
wingbeat_optimise_lightly(wingbeat_python)
target_compile_definitions(wingbeat_python PRIVATE WINGBEAT_VERSION="${PROJECT_VERSION}")
target_link_libraries(wingbeat_python PRIVATE wingbeat_models)

file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/wingbeat
     wingbeat/*.py wingbeat/*.pyi wingbeat/py.typed)
foreach(file IN LISTS files)
  configure_file(wingbeat/${file} ${package}/${file} COPYONLY)
endforeach()
