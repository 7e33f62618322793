//! RaBitQ-Library's rotation, out of its Python wheel and into this process.

use anyhow::{Context, Result};
use libloading::os::unix::{Library, RTLD_GLOBAL, RTLD_LAZY};

use crate::setting::Setting;

const PATHS: &str = "import os, sys, sysconfig, rabitqlib; \
    print(os.path.join(*sysconfig.get_config_vars('LIBDIR', 'INSTSONAME'))); \
    print(sys.modules['rabitqlib._rabitqlib'].__file__)";
const FHT_ROTATE: &[u8] = b"_ZN9rabitqlib4simd10fht_rotateEPKfPfmmmfPKh";

type Rotate = unsafe extern "C" fn(*const f32, *mut f32, usize, usize, usize, f32, *const u8);

pub struct Rabitq {
    rotate: Rotate,
    _libraries: [Library; 2],
}

impl Rabitq {
    pub fn load(setting: &Setting) -> Result<Self> {
        let paths = setting.interpret(&["-c", PATHS])?;
        let (python, module) = paths.trim().split_once('\n').context("there are two paths")?;
        // SAFETY: the module needs Python's symbols to load, and the mangled name has this type.
        unsafe {
            let python = Library::open(Some(python), RTLD_LAZY | RTLD_GLOBAL)
                .context("this race needs Python as a shared library")?;
            let module = Library::open(Some(module), RTLD_LAZY)?;
            Ok(Self { rotate: *module.get(FHT_ROTATE)?, _libraries: [module, python] })
        }
    }

    /// The rotation of one vector with these signs, for a multiple of 64.
    pub fn rotation<'a>(&'a self, signs: &'a [u8]) -> impl Fn(&[f32], &mut [f32]) + 'a {
        let dim = 2 * signs.len();
        let block = 1_usize << dim.ilog2();
        let scale = (block as f64).sqrt().recip() as f32;
        move |src, dst| {
            assert!(dim.is_multiple_of(64) && src.len() == dim && dst.len() == dim);
            // SAFETY: it reads and writes `dim` floats, and reads `dim / 2` bytes.
            unsafe {
                (self.rotate)(
                    src.as_ptr(),
                    dst.as_mut_ptr(),
                    dim,
                    dim,
                    block,
                    scale,
                    signs.as_ptr(),
                )
            }
        }
    }
}
