! Viscous Burgers flow on a ring of 200 points, from a text file to a text file.
!   burgers IN OUT   advances IN by half a time unit
!   burgers OUT      writes a first state
program burgers
   implicit none
   integer, parameter :: dp = kind(1.0d0), n = 200, steps = 100
   real(dp), parameter :: dx = 8*atan(1.0_dp)/n, dt = 0.005_dp, viscosity = 0.03_dp
   real(dp) :: u(n)
   character(len=4096) :: path
   integer :: i, file

   if (command_argument_count() == 1) then
      u = [(0.5_dp + sin(i*dx) + 0.3_dp*cos(3*i*dx), i=1, n)]
   else
      call get_command_argument(1, path)
      open (newunit=file, file=path, status='old', action='read')
      read (file, *) u
      close (file)
      do i = 1, steps
         u = u + dt*tendency(u + dt/2*tendency(u))
      end do
   end if
   call get_command_argument(command_argument_count(), path)
   open (newunit=file, file=path, status='replace', action='write')
   write (file, '(d24.16)') u
   close (file)

contains

   pure function tendency(v)
      real(dp), intent(in) :: v(n)
      real(dp) :: tendency(n)
      tendency = (cshift(v, -1)**2 - cshift(v, 1)**2)/(4*dx) &
                 + viscosity*(cshift(v, 1) - 2*v + cshift(v, -1))/dx**2
   end function
end program
