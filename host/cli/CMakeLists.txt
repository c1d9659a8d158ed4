# netCDF, pictures and MPI may each be left out. A stand-in then says what the build lacks.
include(../../cmake/OptionalParts.cmake)

burstmap_folder(host/cli/terminal USES host_lib_api)

if(TARGET netcdf_headers)
  burstmap_folder(host/cli/io USES host_cli_terminal netcdf_headers WITHOUT netcdf_absent.c)
else()
  burstmap_folder(host/cli/io USES host_cli_terminal WITHOUT netcdf_file.c netcdf_library.c)
  set(netcdf_reader netcdf.c)
endif()

if(TARGET graphics_headers)
  burstmap_folder(host/cli/plot/base HEADERS_ONLY USES host_cli_io graphics_headers PkgConfig::GLIB)
  burstmap_folder(host/cli/plot/draw USES host_cli_plot_base)
  burstmap_folder(host/cli/plot/read USES host_cli_plot_base WITHOUT ${netcdf_reader})
  burstmap_folder(host/cli/plot USES host_cli_plot_draw host_cli_plot_read WITHOUT absent.c)
  target_compile_definitions(host_cli_plot_read PRIVATE $<$<TARGET_EXISTS:netcdf_headers>:READS_NETCDF>)
else()
  file(GLOB drawing RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/plot" plot/*.c)
  list(REMOVE_ITEM drawing absent.c)
  burstmap_folder(host/cli/plot/draw HEADERS_ONLY USES host_cli_io)
  burstmap_folder(host/cli/plot USES host_cli_plot_draw WITHOUT ${drawing})
endif()

if(TARGET MPI::MPI_C)
  burstmap_folder(host/cli/run USES host_cli_plot WITHOUT ranks_absent.c)
  target_link_libraries(host_cli_run PRIVATE MPI::MPI_C)
else()
  burstmap_folder(host/cli/run USES host_cli_plot WITHOUT ranks.c)
endif()

burstmap_folder(host/cli/commands USES host_cli_run)
burstmap_folder(host/cli USES host_cli_commands WITHOUT main.c manual.c)
target_compile_definitions(
  host_cli PRIVATE BUILT_WITH_NETCDF=$<TARGET_EXISTS:netcdf_headers>
                   BUILT_WITH_PLOTS=$<TARGET_EXISTS:graphics_headers>
                   BUILT_WITH_MPI=$<TARGET_EXISTS:MPI::MPI_C>)

add_executable(burstmap main.c)
target_link_libraries(burstmap PRIVATE host_cli)
# A search path that is changed at installation ends in an empty entry until then, and the loader
# takes that for the current folder.
set_target_properties(burstmap PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
                      BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)

add_executable(write_manual manual.c)
target_link_libraries(write_manual PRIVATE host_cli)
set(manual_files "${PROJECT_BINARY_DIR}/burstmap.1" "${PROJECT_BINARY_DIR}/burstmap.bash")
add_custom_command(OUTPUT ${manual_files} COMMAND write_manual ${manual_files} DEPENDS write_manual
                   COMMENT "Writing the man page and the bash completion")
add_custom_target(manual ALL DEPENDS ${manual_files})
