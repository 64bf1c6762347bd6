//! Colour and progress, on a pseudo-terminal.

use std::fs::File;
use std::io::Read;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};

use crate::support::Folder;

/// What appears on a terminal that is the command's standard error.
fn screen(folder: &Folder, arguments: &str, variables: &[(&str, &str)]) -> String {
    let controller = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&controller).and_then(|()| pty::unlockpt(&controller)).unwrap();
    let name = pty::ptsname(&controller, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let mut command = folder.command(arguments);
    command.stderr(rustix::fs::open(name, flags, Mode::empty()).unwrap());
    command.env_clear().env("TERM", "xterm").envs(variables.iter().copied());
    let mut child = command.spawn().unwrap();
    drop(command);
    let mut bytes = Vec::new();
    // On Linux, the end of a terminal's output is an error.
    let _ = File::from(controller).read_to_end(&mut bytes);
    child.wait().unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn colour_is_for_a_terminal_that_wants_it() {
    let folder = Folder::new();
    let is_coloured = |variables| {
        let screen = screen(&folder, "match sum.ohm -i +", variables);
        assert!(screen.contains("a number"), "{screen}");
        screen.contains('\x1B')
    };
    assert!(is_coloured(&[]));
    assert!(!is_coloured(&[("NO_COLOR", "1")]));
    assert!(!is_coloured(&[("NO_COLOR", "1"), ("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("TERM", "dumb")]));

    let piped = folder.command("match sum.ohm -i +").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(!piped.stderr.is_empty() && !piped.stderr.contains(&0x1B));
}

#[test]
fn progress_is_for_a_terminal() {
    let folder = Folder::new().with("a", "1");
    let screen = screen(&folder, "match -f none sum.ohm a a a", &[]);
    assert!(
        screen.contains("0/3 files") && screen.ends_with("3 of 3 inputs matched\r\n"),
        "{screen}"
    );
    assert_eq!(folder.run("match -f none sum.ohm a a a").stderr, "3 of 3 inputs matched\n");
}
