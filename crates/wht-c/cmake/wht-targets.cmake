# The targets wht::wht, which is shared, and wht::static, from the folders in _wht_lib and
# _wht_include.

if(NOT TARGET wht::wht)
  add_library(wht::wht SHARED IMPORTED ${_wht_scope})
  set_target_properties(
    wht::wht
    PROPERTIES IMPORTED_LOCATION "${_wht_lib}/libwht.so.0"
               IMPORTED_SONAME libwht.so.0
               INTERFACE_INCLUDE_DIRECTORIES "${_wht_include}")

  # Without --gc-sections, a program would get the code of every type.
  add_library(wht::static STATIC IMPORTED ${_wht_scope})
  set_target_properties(
    wht::static
    PROPERTIES IMPORTED_LOCATION "${_wht_lib}/libwht.a"
               INTERFACE_INCLUDE_DIRECTORIES "${_wht_include}"
               INTERFACE_LINK_LIBRARIES "pthread;m;dl"
               INTERFACE_LINK_OPTIONS "LINKER:--gc-sections")
endif()
