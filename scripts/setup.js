// Brings a fresh clone to a built application, and does nothing twice. With --tests it also installs the
// programs that the tests compare against, and with --package it readies audify for an installer.
// It runs before node_modules exists, so it imports only from Node.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const AUDIO_PACKAGES = ['cmake', 'g++', 'make', 'libasound2-dev', 'libjack-jackd2-dev']
const TEST_PACKAGES = [
  'brutefir',
  'chromium',
  'chromium-headless-shell',
  'ecasound',
  'ffmpeg',
  'gcc',
  'jackd2',
  'jconvolver',
  'libasound2-plugins',
  'libmysofa-utils',
  'octave',
  'octave-control',
  'octave-signal',
  'pipewire',
  'pipewire-jack',
  'pipewire-pulse',
  'procps',
  'pulseaudio',
  'pulseaudio-utils',
  'python-matplotlib-data',
  'python3-h5py',
  'python3-netcdf4',
  'python3-scipy',
  'soundscaperenderer-nox',
  'sox',
  'systemd',
  'wireplumber',
]

const JACK = { 3: 'Jack' }
/** RtAudio's numbers for the back ends that each system should have. A back end without its headers is left out. */
const BACK_ENDS = {
  linux: { 2: 'ALSA', ...JACK },
  darwin: { 1: 'CoreAudio' },
  win32: { 7: 'WASAPI' },
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const say = (line) => console.error(line)
const quietly = (program, args) => spawnSync(program, args, { encoding: 'utf8' })

/** Other programs' output goes to standard error, which keeps standard output for the application's address. */
function run(program, args, env = {}) {
  const shell = process.platform === 'win32'
  return (
    spawnSync(program, args, { stdio: ['ignore', 2, 2], shell, env: { ...process.env, ...env } }).status === 0
  )
}

const stampOf = (name) => `node_modules/.setup-${name}`

/** Runs `work` unless it has succeeded for this `state` before. */
function once(name, state, work) {
  const stamp = stampOf(name)
  const digest = createHash('sha256').update(state).digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return
  work()
  writeFileSync(stamp, digest)
}

function fail(line) {
  say(`error: ${line}`)
  process.exit(1)
}

function missingOf(packages) {
  return packages.filter(
    (name) => !quietly('dpkg-query', ['-W', '-f=${Status}', name]).stdout?.includes('ok installed'),
  )
}

function installSystemPackages(packages) {
  if (process.platform !== 'linux') return
  const isDebian = existsSync('/etc/debian_version')
  const missing = isDebian ? missingOf(packages) : packages
  if (missing.length === 0) return
  const install = ['install', '-y', '--no-install-recommends', ...missing]
  if (isDebian && process.getuid() === 0) {
    say(`Installing ${missing.join(', ')}`)
    run('apt-get', ['update', '-qq'])
    if (run('apt-get', ['-qq', ...install], { DEBIAN_FRONTEND: 'noninteractive' })) return
  }
  say(
    `${isDebian ? 'Some system packages are missing. Run' : 'If audio or tests lack something, install the like of'}: sudo apt-get ${install.join(' ')}`,
  )
}

function installDependencies() {
  once('dependencies', readFileSync('package-lock.json'), () => {
    say('Installing the npm packages')
    // audify is compiled below, where a failure does not stop the rest.
    if (!run('npm', ['ci', '--include=dev', '--ignore-scripts', '--loglevel=error']))
      fail('The npm packages could not be installed.')
  })
}

/** Asked in another process, because a broken addon can crash the one that loads it. */
function audifyHas(backEnds) {
  const check = `const { RtAudio } = require('audify')
    const wanted = Object.entries(${JSON.stringify(backEnds)})
    const has = ([api, name]) => new RtAudio(Number(api)).getApi().toLowerCase().includes(name.toLowerCase())
    process.exit(wanted.every(has) ? 0 : 1)`
  return (
    spawnSync(process.execPath, ['-e', check], {
      stdio: 'ignore',
      timeout: 20_000,
      env: { ...process.env, JACK_NO_START_SERVER: '1' },
    }).status === 0
  )
}

/** Unless it is told to compile, audify downloads its prebuilt addon where it can. */
function rebuildAudify({ compile }) {
  say('Building audify, which takes about a minute')
  // CMake would remember which headers it did not find.
  rmSync('node_modules/audify/build', { recursive: true, force: true })
  rmSync(stampOf('audify'), { force: true })
  return run(
    'npm',
    ['rebuild', 'audify', '--loglevel=error'],
    compile ? { npm_config_build_from_source: 'true' } : {},
  )
}

function buildAudify() {
  const isWhole = () => audifyHas(BACK_ENDS[process.platform] ?? {})
  if (isWhole()) return
  if (process.platform === 'linux') {
    // The prebuilt addon for Linux has no JACK, so it is only the last resort.
    const build = () => rebuildAudify({ compile: true }) || rebuildAudify({ compile: false })
    // Until a tool or a header is installed, building again at every start could not end any better.
    const tools = ['cmake', 'g++', 'make'].map((tool) => quietly(tool, ['--version']).status === 0)
    const headers = ['alsa/asoundlib.h', 'jack/jack.h'].map((name) => existsSync(`/usr/include/${name}`))
    once('audify', [...tools, ...headers].join(), build)
  } else rebuildAudify({ compile: false })
  if (isWhole()) rmSync(stampOf('audify'), { force: true })
  else
    say(
      'audify lacks some of its audio back ends. The application opens all the same, and "transaural doctor" says what works.',
    )
}

/** An addon that was compiled with JACK loads only where JACK is installed, so an AppImage gets the prebuilt one. */
function fetchPortableAudify() {
  if (process.platform !== 'linux') return buildAudify()
  if (!rebuildAudify({ compile: false })) fail('audify could be neither downloaded nor compiled.')
  if (audifyHas(JACK)) say('The prebuilt audify could not be downloaded, so this AppImage will need libjack.')
}

installSystemPackages(
  process.argv.includes('--tests') ? [...AUDIO_PACKAGES, ...TEST_PACKAGES] : AUDIO_PACKAGES,
)
installDependencies()
if (process.argv.includes('--package')) fetchPortableAudify()
else buildAudify()
if (!run('npm', ['run', '--silent', 'build'])) fail('The build failed.')
