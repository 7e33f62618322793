//! Runs a program on an emulated Ice Lake. QEMU lacks AVX-512, and Bochs emulates only whole
//! machines, so this boots Linux from a disc that holds little but the program.

use std::path::Path;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub const PACKAGES: &str =
    "bochs bochs-term bochsbios vgabios isolinux syslinux-common xorriso cpio busybox-static";
const KERNEL_PACKAGE: &str = "linux-image-cloud-amd64";

/// The kernel talks on the first serial port, and the program on the second.
const INIT: &str = "#!/busybox sh
/busybox mount -t devtmpfs none /dev
/program >/dev/ttyS1 2>&1
/busybox poweroff -f
";

/// Linux does not boot on Bochs 2.7 unless some features, which `wht` does not use, are hidden.
const BOOT: &str = "default /kernel initrd=/initrd console=ttyS0,115200 quiet mitigations=off \
    clearcpuid=xsaves,xsavec,pku,fsrm cryptomgr.notests\n";

const MACHINE: &str = "megs: 512
cpu: model=corei7_icelake_u, ips=200000000
romimage: file=/usr/share/bochs/BIOS-bochs-latest
vgaromimage: file=/usr/share/vgabios/vgabios.bin
display_library: term
ata0-master: type=cdrom, path=disc.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=kernel.log
com2: enabled=1, mode=file, dev=output.txt
sound: driver=dummy
speaker: enabled=0
log: bochs.log
panic: action=fatal
";

/// Bochs 2.7 rounds a tie to f16 away from zero, where processors round to even. These are the
/// digests of the true f32 results with that rounding, each with the true one.
const F16_WITH_TIES_AWAY: [(&str, &str); 5] = [
    ("4bd6e385499fb58d", "960ac94699caefc1"),
    ("e380e8b6867e484d", "985d6bd3ba65cea9"),
    ("724ebd2ec28e6ced", "bf3ae68412d0edf1"),
    ("fa039689e6a0af3f", "1530cd7b6d981c59"),
    ("4af2a5578fd1fbd1", "70de11ebabbf3e21"),
];

/// The golden report as a processor would have given it.
pub fn corrected(report: String) -> String {
    F16_WITH_TIES_AWAY.iter().fold(report, |report, (away, even)| report.replace(away, even))
}

/// What `program` prints. The machine is built in `directory`, and its logs stay there.
pub fn run(shell: &Shell, program: &Path, directory: &Path) -> Result<String> {
    shell.remove_path(directory)?;
    let _in_directory = shell.push_dir(shell.create_dir(directory)?);
    write_disc(shell, program)?;
    shell.write_file("machine", MACHINE)?;
    // Debian's Bochs starts in its debugger, needs a terminal, calls a power-off a failure, and
    // can hang on SIGTERM.
    shell.write_file("debugger", "continue\n")?;
    let bochs = "timeout --foreground --signal=KILL 600 bochs -q -f machine -rc debugger";
    cmd!(shell, "script --quiet --command {bochs} terminal.log")
        .env("TERM", "xterm")
        .ignore_stdout()
        .ignore_status()
        .run()?;
    let output = shell
        .read_file("output.txt")
        .with_context(|| format!("the program printed nothing; see {}", directory.display()))?;
    Ok(output.lines().collect::<Vec<_>>().join("\n"))
}

fn write_disc(shell: &Shell, program: &Path) -> Result<()> {
    shell.create_dir("disc")?;
    shell.write_file("disc/isolinux.cfg", BOOT)?;
    shell.copy_file("/usr/lib/ISOLINUX/isolinux.bin", "disc")?;
    shell.copy_file("/usr/lib/syslinux/modules/bios/ldlinux.c32", "disc")?;
    shell.write_file("disc/initrd", root_archive(shell, program)?)?;
    shell.copy_file(kernel(shell)?, "disc/kernel")?;
    let boot = "-b isolinux.bin -no-emul-boot -boot-load-size 4 -boot-info-table".split(' ');
    Ok(cmd!(shell, "xorriso -as mkisofs -quiet -o disc.iso {boot...} disc")
        .ignore_stderr()
        .run()?)
}

fn root_archive(shell: &Shell, program: &Path) -> Result<Vec<u8>> {
    let _in_root = shell.push_dir(shell.create_dir("root")?);
    shell.create_dir("dev")?;
    shell.write_file("init", INIT)?;
    cmd!(shell, "chmod +x init").quiet().run()?;
    shell.copy_file("/bin/busybox", "busybox")?;
    shell.copy_file(program, "program")?;
    let libraries = cmd!(shell, "ldd {program}").read()?;
    let libraries = libraries.split_whitespace().filter(|word| word.starts_with('/'));
    cmd!(shell, "cp --parents {libraries...} .").quiet().run()?;
    let files = cmd!(shell, "find .").read()?;
    Ok(cmd!(shell, "cpio --create --format newc --quiet").stdin(files + "\n").output()?.stdout)
}

/// Unpacks Debian's kernel. To install it would change how this machine boots.
fn kernel(shell: &Shell) -> Result<std::path::PathBuf> {
    cmd!(shell, "apt-get update -qq").run()?;
    let depends = cmd!(shell, "apt-cache depends {KERNEL_PACKAGE}").read()?;
    let package = depends.split_whitespace().skip_while(|&word| word != "Depends:").nth(1);
    let package = package.with_context(|| format!("{KERNEL_PACKAGE} names no kernel"))?;
    let _in_kernel = shell.push_dir(shell.create_dir("kernel")?);
    cmd!(shell, "apt-get download -qq {package}").ignore_stderr().run()?;
    let archives = shell.read_dir(".")?;
    cmd!(shell, "dpkg-deb --extract {archives...} .").run()?;
    Ok(shell.current_dir().join(package.replace("linux-image", "boot/vmlinuz")))
}
