// Brings a fresh clone to a built application, and does nothing twice. With --tests it also installs the
// programs that the tests compare against. It runs before node_modules exists, so it imports only from Node.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

const AUDIO_PACKAGES = ['cmake', 'g++', 'make', 'libasound2-dev', 'libjack-jackd2-dev']
const TEST_PACKAGES = [
  'brutefir',
  'chromium',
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
  'procps',
  'pulseaudio',
  'pulseaudio-utils',
  'python3-h5py',
  'python3-netcdf4',
  'python3-scipy',
  'soundscaperenderer-nox',
  'sox',
]

/** RtAudio's numbers for the back ends that each system should have. A back end without its headers is left out. */
const BACK_ENDS = {
  linux: { 2: 'ALSA', 3: 'Jack' },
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

/** Runs `work` unless it has succeeded for this `state` before. */
function once(name, state, work) {
  const stamp = `node_modules/.setup-${name}`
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
function audifyIsWhole() {
  const check = `const { RtAudio } = require('audify')
    const wanted = Object.entries(${JSON.stringify(BACK_ENDS[process.platform] ?? {})})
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

function buildAudify() {
  if (audifyIsWhole()) return
  const build = () => {
    say('Building audify, which takes about a minute')
    // CMake would remember which headers it did not find.
    rmSync('node_modules/audify/build', { recursive: true, force: true })
    // The addon that would be downloaded for Linux has no JACK.
    const fromSource = process.platform === 'linux' ? { npm_config_build_from_source: 'true' } : {}
    const rebuild = (env) => run('npm', ['rebuild', 'audify', '--loglevel=error'], env)
    if (!rebuild(fromSource) && process.platform === 'linux') rebuild({})
  }
  // While packages are missing, building again at every start could not end any better.
  const missing = existsSync('/etc/debian_version') ? missingOf(AUDIO_PACKAGES) : []
  if (missing.length > 0) once('audify', missing.join(), build)
  else build()
  if (!audifyIsWhole())
    say(
      'audify lacks some of its audio back ends. The application opens all the same, and the simulated device works.',
    )
}

installSystemPackages(
  process.argv.includes('--tests') ? [...AUDIO_PACKAGES, ...TEST_PACKAGES] : AUDIO_PACKAGES,
)
installDependencies()
buildAudify()
if (!run('npm', ['run', '--silent', 'build'])) fail('The build failed.')
