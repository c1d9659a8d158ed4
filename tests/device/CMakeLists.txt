burstmap_test(kernels kernels.c grids.c)
target_link_libraries(test_kernels PRIVATE scenario)

add_executable(grind grind.c grids.c)
target_link_libraries(grind PRIVATE scenario)

add_executable(teams teams.c grids.c)
target_link_libraries(teams PRIVATE scenario)

# It is loaded ahead of any sanitizer's runtime, so it must not need one.
add_library(fake_driver MODULE fake_driver.c)
target_link_libraries(fake_driver PRIVATE m ${CMAKE_DL_LIBS})
target_include_directories(fake_driver PRIVATE ${OPENCL_INCLUDE_DIR})
target_compile_options(fake_driver PRIVATE -fno-sanitize=all)
target_link_options(fake_driver PRIVATE -fno-sanitize=all)

foreach(suite drivers program_cache auto_device device_check)
  burstmap_test(${suite} ${suite}.c)
  add_dependencies(test_${suite} fake_driver)
  target_compile_definitions(test_${suite} PRIVATE FAKE_DRIVER_LIBRARY="$<TARGET_FILE:fake_driver>")
endforeach()
add_dependencies(test_drivers grind)
target_compile_definitions(test_drivers PRIVATE GRIND_SUITE="$<TARGET_FILE:grind>")

add_library(fake_system MODULE fake_system.c)
target_link_libraries(fake_system PRIVATE ${CMAKE_DL_LIBS})
target_compile_options(fake_system PRIVATE -fno-sanitize=all)
target_link_options(fake_system PRIVATE -fno-sanitize=all)

burstmap_test(cgroups cgroups.c)
add_dependencies(test_cgroups fake_system)
target_compile_definitions(test_cgroups PRIVATE FAKE_SYSTEM_LIBRARY="$<TARGET_FILE:fake_system>")

add_executable(write_programs write_programs.c)
target_link_libraries(write_programs PRIVATE host_cli)
add_dependencies(write_programs fake_driver)
add_dependencies(test_device_check write_programs)
