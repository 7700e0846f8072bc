# scripts/build-addon.mjs runs this. native/CMakeLists.txt builds the same sources with sanitizers.
{
  'variables': {'with_cvode%': 0},
  'target_defaults': {
    'include_dirs': ['<!(node -p "require(\'node-addon-api\').include_dir")'],
    'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
    'cflags_cc!': ['-fno-exceptions', '-fno-rtti'],
    'cflags_cc': ['-fvisibility=hidden'],
    'xcode_settings': {
      'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
      'GCC_ENABLE_CPP_RTTI': 'YES',
      'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
    },
  },
  'targets': [
    {
      'target_name': 'simgate',
      'sources': [
        'native/addon.cpp',
        'native/block.cpp',
        'native/crew.cpp',
        'native/fmi1.cpp',
        'native/fmi2.cpp',
        'native/fmi3.cpp',
        'native/held-model.cpp',
        'native/holder-process.cpp',
        'native/log.cpp',
        'native/plans.cpp',
        'native/platform.cpp',
        'native/session.cpp',
        'native/values.cpp',
      ],
      # Its signal handlers must outlive the worker thread that loaded it.
      'ldflags': ['-Wl,-z,nodelete'],
      'libraries': ['-ldl'],
    },
  ],
  'conditions': [
    ['with_cvode==1', {
      'targets': [
        {
          'target_name': 'cvode',
          'sources': ['native/cvode.cpp'],
          'libraries': ['-lsundials_cvode', '-lsundials_nvecserial'],
        },
      ],
    }],
  ],
}
