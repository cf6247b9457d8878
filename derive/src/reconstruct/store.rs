//! Files of samples.
//!
//! Each shard of each round appends to a file of its own, in little-endian 64-bit words. The header is a magic word,
//! the format version, the round's key, the shard's number and the number of shards, and a checksum. A record is the
//! sample's index, its values and a checksum. A record that a crash cut short is dropped and sampled again.

use std::fs::{self, File, OpenOptions};
use std::io::{BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::Error;

const MAGIC: u64 = u64::from_le_bytes(*b"waj-smpl");
const VERSION: u64 = 1;
const HEADER_WORDS: usize = 6;

/// One of several shares of the sampling, written `2/5`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// All of the work.
    pub(super) const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    pub(super) fn owns(self, index: usize) -> bool {
        index as u64 % self.count + 1 == self.number
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/5".into()),
        }
    }
}

/// A fixed 64-bit hash of words.
pub(crate) fn digest(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(MAGIC, |hash, word| {
        let mixed = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ (mixed >> 29)
    })
}

/// The files of one round of sampling.
pub(super) struct Round<'a> {
    pub directory: &'a Path,
    /// Identifies the black box, the points and the columns.
    pub key: u64,
    pub columns: usize,
}

impl Round<'_> {
    /// Fills `samples` from every file of this round, and returns the shards that it found.
    pub fn load(&self, samples: &mut [Option<Vec<u64>>]) -> Result<Vec<Shard>, Error> {
        let entries =
            fs::read_dir(self.directory).and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
        let mut paths: Vec<PathBuf> = entries
            .map_err(Error::io(self.directory))?
            .iter()
            .map(|entry| entry.path())
            .collect();
        let prefix = format!("{:016x}", self.key);
        paths.retain(|path| {
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        });
        paths.sort();
        let mut shards = Vec::new();
        for path in paths {
            let shard = self.read(&path, &shards, samples)?;
            shards.push(shard);
        }
        Ok(shards)
    }

    fn read(
        &self,
        path: &Path,
        seen: &[Shard],
        samples: &mut [Option<Vec<u64>>],
    ) -> Result<Shard, Error> {
        let refuse = |reason: String| {
            Err(Error::Samples {
                path: path.into(),
                reason,
            })
        };
        let mut file = BufReader::new(File::open(path).map_err(Error::io(path))?);
        let header = read_words(&mut file, HEADER_WORDS).map_err(Error::io(path))?;
        let Some(&[MAGIC, version, key, number, count, _]) = header.as_deref() else {
            return refuse("this is not a file of samples".into());
        };
        let shard = Shard { number, count };
        if version != VERSION {
            return refuse(format!(
                "the samples have format version {version}, and this program reads {VERSION}"
            ));
        } else if header != Some(self.header(shard))
            || key != self.key
            || !(1..=count).contains(&number)
        {
            return refuse("the header is damaged, or the file was renamed".into());
        } else if seen.contains(&shard) {
            return refuse(format!("shard {number}/{count} is there twice"));
        }
        while let Some(mut record) =
            read_words(&mut file, self.columns + 2).map_err(Error::io(path))?
        {
            let intact = record.pop() == Some(digest(record.iter().copied().chain([self.key])));
            let index = record.remove(0) as usize;
            match samples.get_mut(index).filter(|_| intact) {
                None => {
                    return refuse(
                        "a record is damaged; delete the file to sample it again".into(),
                    );
                }
                Some(Some(other)) if *other != record => {
                    return refuse(format!("sample {index} differs between shards"));
                }
                Some(slot) => *slot = Some(record),
            }
        }
        Ok(shard)
    }

    fn header(&self, shard: Shard) -> Vec<u64> {
        let words = [MAGIC, VERSION, self.key, shard.number, shard.count];
        words.into_iter().chain([digest(words)]).collect()
    }

    /// Opens the file of `shard` to add to it, and locks it against a second run of the same shard.
    pub fn writer(&self, shard: Shard) -> Result<Writer, Error> {
        let name = format!(
            "{:016x}.{}-of-{}.samples",
            self.key, shard.number, shard.count
        );
        let path = self.directory.join(name);
        let open = || {
            if !path.exists() {
                let mut fresh = tempfile::Builder::new()
                    .make_in(self.directory, |path| File::create_new(path))?;
                fresh.write_all(&to_bytes(&self.header(shard)))?;
                fresh.persist_noclobber(&path)?;
            }
            OpenOptions::new().append(true).open(&path)
        };
        let file = open().map_err(Error::io(&path))?;
        if matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(Error::Samples {
                path,
                reason: "another run is sampling this shard".into(),
            });
        }
        let (header, record) = (8 * HEADER_WORDS as u64, 8 * (self.columns as u64 + 2));
        let trim = |length: u64| file.set_len(length - length.saturating_sub(header) % record);
        file.metadata()
            .and_then(|metadata| trim(metadata.len()))
            .map_err(Error::io(&path))?;
        Ok(Writer {
            file,
            path,
            key: self.key,
        })
    }
}

/// Says which of the shards own the `missing` samples.
pub(super) fn blame(found: &[Shard], missing: &[usize]) -> String {
    let Some(count) = found.iter().map(|shard| shard.count).max() else {
        return "no shard has started on this round".into();
    };
    let numbers: std::collections::BTreeSet<u64> = missing
        .iter()
        .map(|&index| index as u64 % count + 1)
        .collect();
    let describe = |number| {
        let state = if found.contains(&Shard { number, count }) {
            "unfinished"
        } else {
            "missing"
        };
        format!("shard {number}/{count} is {state}")
    };
    numbers
        .into_iter()
        .map(describe)
        .collect::<Vec<_>>()
        .join(", ")
}

/// An open file of samples.
pub(super) struct Writer {
    file: File,
    path: PathBuf,
    key: u64,
}

impl Writer {
    pub fn append(&mut self, index: usize, values: &[u64]) -> Result<(), Error> {
        let mut record = [&[index as u64], values].concat();
        record.push(digest(record.iter().copied().chain([self.key])));
        self.file
            .write_all(&to_bytes(&record))
            .map_err(Error::io(&self.path))
    }
}

fn to_bytes(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The next `count` words, or `None` if the file ends first.
fn read_words(file: &mut impl Read, count: usize) -> std::io::Result<Option<Vec<u64>>> {
    let mut bytes = vec![0; 8 * count];
    match file.read_exact(&mut bytes) {
        Ok(()) => Ok(Some(
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&word| u64::from_le_bytes(word))
                .collect(),
        )),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(None),
        Err(error) => Err(error),
    }
}
