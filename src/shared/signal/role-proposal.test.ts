import { expect, test } from 'vitest'
import { activeCar, DRIVERS } from '#test/active-cars'
import { rolesOf } from './role-proposal'

const driversOf = (names: string) => names.split(' ').map((name) => DRIVERS[name])

test.each([
  'leftWoofer rightWoofer leftMid rightMid leftTweeter rightTweeter',
  'rightTweeter leftTweeter subwoofer rightMid leftMid rightWoofer leftWoofer',
  'leftWoofer leftMid leftTweeter rightWoofer rightMid rightTweeter',
  'subwoofer leftDoor rightDoor leftRear rightRear',
  'leftDoor rightDoor leftRear rightRear',
])('each driver gets its role, whatever the slopes: %s', (names) => {
  const drivers = driversOf(names)
  for (const order of [2, 4, 8])
    expect(rolesOf({ plant: activeCar(drivers, order) })).toEqual(drivers.map(({ role }) => role))
})

test('the user’s roles win, unless they leave a side empty', () => {
  const plant = activeCar(driversOf('leftDoor rightDoor leftRear rightRear'))
  const given = (...roles) =>
    rolesOf({ plant, loudspeakers: roles.map((role) => ({ name: '', band: null, role })) })
  expect(given(null, null, 'left', 'both')).toEqual(['left', 'right', 'left', 'both'])
  expect(given('neither', 'neither', null, null)).toEqual(['neither', 'neither', 'left', 'right'])
  expect(given('neither', 'neither', 'neither', 'neither')).toEqual(['left', 'right', 'neither', 'neither'])
})
