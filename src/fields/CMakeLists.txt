# Labelled data in memory, under both the command and the Python module.
find_path(WINGBEAT_UDUNITS_INCLUDE udunits2.h PATH_SUFFIXES udunits2 REQUIRED)
find_library(WINGBEAT_UDUNITS_LIBRARY udunits2 REQUIRED)

wingbeat_sources(sources)
add_library(wingbeat_fields STATIC ${sources})
wingbeat_unity(wingbeat_fields)
wingbeat_optimise_lightly(wingbeat_fields)
target_include_directories(wingbeat_fields SYSTEM PRIVATE ${WINGBEAT_UDUNITS_INCLUDE})
target_link_libraries(wingbeat_fields PUBLIC wingbeat PRIVATE ${WINGBEAT_UDUNITS_LIBRARY})
